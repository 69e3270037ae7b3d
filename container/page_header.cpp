#include "container/page_header.h"

#include <algorithm>

#include "codec/fields.h"
#include "container/model_table.h"
#include "container/packed_bytes.h"
#include "models/bytes/model.h"

namespace qcodec {

namespace {

constexpr std::size_t kMaxPaletteEntries = 1 << 16;
constexpr std::size_t kEntrySize = sizeof(PaletteEntry);

// Each entry's high bytes less the previous entry's, then its low bytes less its high ones. Ramps
// and colours widened from 8 bits leave little to code.
Bytes write_palette(const std::vector<PaletteEntry>& palette) {
  Bytes bytes(palette.size() * kEntrySize);
  const std::size_t half = bytes.size() / 2;
  for (std::size_t i = 0; i < half; ++i) {
    const int value = palette[i / 3][i % 3];
    bytes[i] = (value >> 8) - (i < 3 ? 0 : palette[i / 3 - 1][i % 3] >> 8);
    bytes[half + i] = value - (value >> 8);
  }
  return palette.empty() ? Bytes() : pack_bytes(bytes, {kDefaultByteCoder});
}

std::vector<PaletteEntry> read_palette(ByteView packed) {
  if (packed.empty()) return {};
  Bytes bytes = unpack_bytes(packed, kMaxPaletteEntries * kEntrySize);
  if (bytes.size() % kEntrySize != 0) throw_damaged("the palette ends within an entry");
  std::vector<PaletteEntry> palette(bytes.size() / kEntrySize);
  const std::size_t half = bytes.size() / 2;
  for (std::size_t i = 0; i < half; ++i) {
    if (i >= 3) bytes[i] += bytes[i - 3];
    palette[i / 3][i % 3] = bytes[i] << 8 | ((bytes[half + i] + bytes[i]) & 0xFF);
  }
  return palette;
}

// How formats 1 and 2 tell what a page is: by the number of its planes, and by what a second one
// would be.
struct CountedPlanes {
  std::size_t count = 0;
  Channel second = Channel::alpha;
};

CountedPlanes count_planes(const PageHeader& header) {
  return {header.planes.size(), header.info.channels.extra.value_or(Channel::alpha)};
}

void derive_meaning(const CountedPlanes& planes, PageInfo& info) {
  info.state = planes.count == 0 ? PageState::carried : PageState::pels;
  if (planes.count == 2) info.channels.extra = planes.second;
}

bool has_traits(const PageInfo& info, const CountedPlanes& planes) {
  return planes.second != Channel::alpha || info.auxiliary || info.bad_rows != 0 ||
         info.document_page != 0;
}

// A field that has a serialisation of its own.
template <typename Fields, typename Field, typename Write, typename Read>
void transfer_nested(Fields& fields, Field& field, const char* name, Write write, Read read) {
  if constexpr (Fields::kReading) {
    ByteView bytes;
    fields.sized(bytes, name);
    field = read(bytes);
  } else {
    fields.sized(write(field), name);
  }
}

template <typename Fields>
void transfer(Fields& fields, FieldsOf<Fields, std::optional<Resolution>>& resolution) {
  bool present = resolution.has_value();
  fields.number(present, 0, 1, "resolution flag");
  if (!present) return;
  if constexpr (Fields::kReading) resolution.emplace();
  for (auto* rational : {&resolution->x, &resolution->y}) {
    fields.number(rational->numerator, 0, UINT32_MAX, "resolution");
    fields.number(rational->denominator, 0, UINT32_MAX, "resolution");
  }
  fields.number(resolution->unit, 0, 3, "resolution unit");
}

template <typename Fields>
void transfer(Fields& fields, FieldsOf<Fields, PageInfo>& info) {
  fields.number(info.shape.width, 0, RasterShape::kMaxSide, "width");
  fields.number(info.shape.height, 0, RasterShape::kMaxSide, "height");
  fields.number(info.shape.max_sample, 0, UINT16_MAX, "largest sample");
  fields.number(info.photometric, 0, 2, "photometric");
  fields.number(info.is_signed, 0, 1, "signed flag");
  fields.number(info.orientation, 1, 8, "orientation");
  transfer(fields, info.resolution);
  if (info.photometric == Photometric::palette) {
    transfer_nested(fields, info.palette, "palette", write_palette, read_palette);
  }
}

template <typename Fields>
void transfer(Fields& fields, FieldsOf<Fields, PlaneCoding>& plane, const RasterShape& shape) {
  fields.number(plane.model, 0, UINT8_MAX, "model");
  fields.number(plane.coder, 0, UINT8_MAX, "coder");
  check_recorded_pair(plane.model, plane.coder);
  if (has_matching(plane.model)) fields.number(plane.matching, 0, 1, "matching flag");
  if (has_memory(plane.model)) fields.number(plane.follows, 0, kMaxGroupSpan - 1, "page to follow");
  if (plane.uniform()) {
    if constexpr (Fields::kReading) plane.levels.resize(1);
    fields.number(plane.levels[0], 0, shape.max_sample, "level");
    return;
  }
  if (shape.bilevel()) {
    fields.number(plane.inverted, 0, 1, "inverted flag");
  } else {
    transfer_nested(
        fields, plane.levels, "levels",
        [](const Levels& levels) { return levels.empty() ? Bytes() : write_levels(levels); },
        [&](ByteView bytes) {
          return bytes.empty() ? Levels() : read_levels(bytes, shape.max_sample);
        });
  }
  fields.number(plane.stripe_rows, 1, shape.height, "stripe height");
}

// Version 2 adds these at the end, unless all are 0.
template <typename Fields>
void transfer_traits(Fields& fields, FieldsOf<Fields, PageInfo>& info, CountedPlanes& planes) {
  if constexpr (Fields::kReading) {
    if (fields.rest().empty()) return;
  } else if (!has_traits(info, planes)) {
    return;
  }
  fields.number(planes.second, 0, 2, "meaning of the second plane");
  fields.number(info.auxiliary, 0, 1, "auxiliary flag");
  fields.number(info.bad_rows, 0, info.shape.height, "number of bad rows");
  fields.number(info.document_page, 0, UINT32_MAX, "document page");
}

template <typename Fields>
void transfer(Fields& fields, FieldsOf<Fields, PageHeader>& header) {
  fields.number(header.number, 0, UINT32_MAX, "page number");
  transfer(fields, header.info);
  fields.count(header.planes, 2, "plane count");
  for (auto& plane : header.planes) transfer(fields, plane, header.info.shape);
  CountedPlanes counted = count_planes(header);
  transfer_traits(fields, header.info, counted);
  if constexpr (Fields::kReading) derive_meaning(counted, header.info);
}

bool suits_its_model(const PlaneCoding& plane, const RasterShape& shape) {
  if (shape.pels() == 0 || shape.max_sample == 0) return false;
  if (plane.uniform()) return true;
  const RasterShape coded = plane.coded_shape(shape);
  return plane.model != ModelId::bytes && coded.max_sample > 0 &&
         image_model(plane.model).bilevel == coded.bilevel();
}

}  // namespace

FormatVersion PageHeader::version() const {
  FormatVersion version =
      has_traits(info, count_planes(*this)) ? FormatVersion::release2 : FormatVersion::release1;
  for (const PlaneCoding& plane : planes) {
    if (!plane.uniform()) version = std::max(version, first_version(plane.model));
  }
  return version;
}

Bytes write_page_header(const PageHeader& header) {
  FieldWriter fields;
  transfer(fields, header);
  return fields.take();
}

PageHeader read_page_header(ByteView payload) {
  FieldReader fields(payload);
  PageHeader header;
  transfer(fields, header);
  fields.finish("page header");
  for (const PlaneCoding& plane : header.planes) {
    if (!suits_its_model(plane, header.info.shape))
      throw_damaged("a plane does not suit its model");
    const bool may_follow = &plane == header.planes.data() && header.can_join_group();
    if (plane.follows > (may_follow ? header.number : 0))
      throw_damaged("a plane cannot follow the page that it names");
  }
  return header;
}

}  // namespace qcodec
