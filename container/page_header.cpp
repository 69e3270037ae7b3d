#include "container/page_header.h"

#include <algorithm>

#include "codec/fields.h"
#include "container/colour/header.h"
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

// The values are recorded in files. Formats 1 and 2 have the first three, as a count of planes.
enum class PageForm : std::uint8_t { carried, gray, gray_and_extra, colour };

PageForm form_of(const PageInfo& info) {
  if (info.is_carried()) return PageForm::carried;
  if (info.channels.is_colour()) return PageForm::colour;
  return info.channels.extra ? PageForm::gray_and_extra : PageForm::gray;
}

// Only a colour page lists its channels. Those of the others follow from the form, and from what a
// second plane would be.
Channel second_plane_of(const PageInfo& info) {
  if (form_of(info) == PageForm::colour) return Channel::alpha;
  return info.channels.extra.value_or(Channel::alpha);
}

void derive_meaning(PageForm form, Channel second_plane, PageInfo& info) {
  info.state = form == PageForm::carried ? PageState::carried : PageState::pels;
  if (form == PageForm::gray_and_extra) info.channels.extra = second_plane;
}

std::size_t planes_of(PageForm form, const PageInfo& info) {
  return form == PageForm::colour ? info.channels.size() : static_cast<std::size_t>(form);
}

bool has_traits(const PageInfo& info) {
  return second_plane_of(info) != Channel::alpha || info.auxiliary || info.bad_rows != 0 ||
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
void transfer_traits(Fields& fields, FieldsOf<Fields, PageInfo>& info, Channel& second_plane) {
  if constexpr (Fields::kReading) {
    if (fields.rest().empty()) return;
  } else if (!has_traits(info)) {
    return;
  }
  fields.number(second_plane, 0, 2, "meaning of the second plane");
  fields.number(info.auxiliary, 0, 1, "auxiliary flag");
  fields.number(info.bad_rows, 0, info.shape.height, "number of bad rows");
  fields.number(info.document_page, 0, UINT32_MAX, "document page");
}

template <typename Fields>
void transfer(Fields& fields, FieldsOf<Fields, PageHeader>& header) {
  fields.number(header.number, 0, UINT32_MAX, "page number");
  transfer(fields, header.info);
  PageForm form = form_of(header.info);
  fields.number(form, 0, static_cast<int>(PageForm::colour), "form of the page");
  if (form == PageForm::colour) transfer_colour(fields, header);
  if constexpr (Fields::kReading) header.planes.resize(planes_of(form, header.info));
  for (auto& plane : header.planes) transfer(fields, plane, header.info.shape);
  Channel second_plane = second_plane_of(header.info);
  transfer_traits(fields, header.info, second_plane);
  if constexpr (Fields::kReading) derive_meaning(form, second_plane, header.info);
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
  if (form_of(info) == PageForm::colour) return FormatVersion::release3;
  FormatVersion version = has_traits(info) ? FormatVersion::release2 : FormatVersion::release1;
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
