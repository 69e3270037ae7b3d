#include "container/stripe.h"

#include <algorithm>
#include <array>

#include "codec/fields.h"
#include "container/bands/banded_code.h"
#include "container/checksum.h"
#include "container/model_table.h"
#include "container/page_header.h"
#include "container/section.h"
#include "models/raster/operations.h"

namespace qcodec {

namespace {

struct StripeHeader {
  StripeAddress address;
  bool raw = false;  // The rows follow as they are, uncoded.
  std::array<std::uint8_t, kChecksumSize> pel_checksum{};
};

template <typename Fields>
void transfer(Fields& fields, FieldsOf<Fields, StripeAddress>& address) {
  fields.number(address.page, 0, UINT32_MAX, "page number");
  fields.number(address.plane, 0, kMaxPlanes - 1, "plane number");
  fields.number(address.stripe, 0, RasterShape::kMaxSide, "stripe number");
}

template <typename Fields>
void transfer(Fields& fields, FieldsOf<Fields, StripeHeader>& header) {
  transfer(fields, header.address);
  fields.number(header.raw, 0, 1, "raw flag");
  fields.fixed(header.pel_checksum, "pel checksum");
}

BandSettings settings_for(const PlaneCoding& coding, VectorTarget target,
                          ModelMemory* memory = nullptr) {
  if (coding.follows != 0 && memory == nullptr)
    throw_damaged("the pages that it learns from are lost");
  return {{coding.coder, coding.matching, target, memory}, coding.inverted};
}

// Such a stripe is coded by banded_code.h, which sees to inversion and has a check of its own.
bool has_bands(const PlaneCoding& coding, const StripeHeader& header) {
  return coding.model == ModelId::edges && !header.raw;
}

// The rows as indices into the levels. If there are any levels, `scratch` holds them.
RasterView level_rows(RasterView rows, const PlaneCoding& coding, Raster& scratch) {
  if (coding.levels.empty()) return rows;
  scratch = Raster(coding.coded_shape(rows));
  pack_levels(rows, coding.levels, scratch.span());
  return scratch.view();
}

// The rows as the model sees them. Where those differ, `scratch` holds them.
RasterView model_rows(RasterView rows, const PlaneCoding& coding, Raster& scratch) {
  if (!coding.inverted) return level_rows(rows, coding, scratch);
  scratch = Raster(rows.shape());
  invert(rows, scratch.span());
  return scratch.view();
}

void load_raw(ByteView bytes, RasterSpan rows) {
  if (bytes.size() != rows.bytes()) throw_damaged("a raw stripe has the wrong size");
  std::ranges::copy(bytes, rows.row(0));
  if (!obeys_shape(rows)) throw_damaged("a raw stripe has a sample out of range");
}

Bytes stripe_section(const StripeAddress& address, bool raw, std::uint32_t check, ByteView code) {
  StripeHeader header{address, raw};
  store_little_endian(header.pel_checksum.data(), check);
  FieldWriter fields;
  transfer(fields, header);
  return make_section(SectionType::stripe, fields.take(), code);
}

Bytes raw_section(const StripeAddress& address, RasterView rows, const PlaneCoding& coding) {
  Raster scratch;
  return stripe_section(address, true, checksum(rows.data()),
                        model_rows(rows, coding, scratch).data());
}

std::vector<Band> pictures_of_stripe(const PlaneCoding& coding, int stripe, int height) {
  return pictures_within(coding.pictures, {stripe * coding.stripe_rows, height});
}

CheckedCode encode_rows(int stripe, RasterView rows, const PlaneCoding& coding,
                        const BandSettings& settings) {
  Raster scratch;
  if (coding.model == ModelId::edges) {
    return encode_bands(level_rows(rows, coding, scratch),
                        pictures_of_stripe(coding, stripe, rows.height), settings);
  }
  return {image_model(coding.model).encode(model_rows(rows, coding, scratch), settings),
          checksum(rows.data())};
}

Raster painted(ChangeView rows, VectorTarget target) {
  Raster raster(rows.shape());
  paint(rows, raster.span(), false, target);
  return raster;
}

StripeHeader read_stripe_header(FieldReader& fields, const StripeAddress& address) {
  StripeHeader header;
  transfer(fields, header);
  if (header.address != address) throw_damaged("a stripe is out of place");
  return header;
}

void check_pels(const StripeHeader& header, std::uint32_t computed) {
  if (!checksums_agree(load_little_endian<std::uint32_t>(header.pel_checksum.data()), computed)) {
    throw_damaged("the decoded pels fail their checksum");
  }
}

}  // namespace

Bytes encode_stripe(const StripeAddress& address, RasterView rows, const PlaneCoding& coding,
                    bool may_stay_raw, VectorTarget target, ModelMemory* memory) {
  const auto [code, check] =
      encode_rows(address.stripe, rows, coding, settings_for(coding, target, memory));
  if (may_stay_raw && code.size() >= coding.coded_shape(rows).bytes()) {
    return raw_section(address, rows, coding);
  }
  return stripe_section(address, false, check, code);
}

Bytes encode_stripe(const StripeAddress& address, ChangeView rows, const PlaneCoding& coding,
                    bool may_stay_raw, VectorTarget target) {
  if (coding.model != ModelId::edges) {
    return encode_stripe(address, painted(rows, target).view(), coding, may_stay_raw, target);
  }
  const auto [code, check] = encode_bands(
      rows, pictures_of_stripe(coding, address.stripe, rows.height), settings_for(coding, target));
  if (may_stay_raw && code.size() >= rows.bytes()) {
    return raw_section(address, painted(rows, target).view(), coding);
  }
  return stripe_section(address, false, check, code);
}

StripeAddress read_stripe_address(ByteView payload) {
  FieldReader fields(payload);
  StripeAddress address;
  transfer(fields, address);
  return address;
}

void decode_stripe(ByteView payload, const StripeAddress& address, const PlaneCoding& coding,
                   RasterSpan rows, VectorTarget target, ModelMemory* memory) {
  FieldReader fields(payload);
  const StripeHeader header = read_stripe_header(fields, address);
  const BandSettings settings = settings_for(coding, target, memory);
  Raster indices = coding.levels.empty() ? Raster() : Raster(coding.coded_shape(rows));
  const RasterSpan seen = coding.levels.empty() ? rows : indices.span();
  if (has_bands(coding, header)) {
    const std::uint32_t check = decode_bands(fields.rest(), seen, settings);
    if (!coding.levels.empty()) unpack_levels(seen, coding.levels, rows);
    return check_pels(header, check);
  }
  if (header.raw) {
    load_raw(fields.rest(), seen);
  } else {
    image_model(coding.model).decode(fields.rest(), seen, settings);
  }
  if (coding.inverted) invert(rows, rows);
  if (!coding.levels.empty()) unpack_levels(seen, coding.levels, rows);
  check_pels(header, checksum(rows.data()));
}

void decode_stripe(ByteView payload, const StripeAddress& address, const PlaneCoding& coding,
                   int height, ChangeRows& rows, VectorTarget target) {
  FieldReader fields(payload);
  const StripeHeader header = read_stripe_header(fields, address);
  if (has_bands(coding, header)) {
    return check_pels(header,
                      decode_bands(fields.rest(), height, rows, settings_for(coding, target)));
  }
  Raster pels({rows.width(), height});
  decode_stripe(payload, address, coding, pels.span(), target);
  rows.append(pels.view(), false, target);
}

void measure_stripe(ByteView payload, RasterView rows, const PlaneCoding& coding,
                    VectorTarget target, CostMap& costs, ModelMemory* memory) {
  FieldReader fields(payload);
  const StripeHeader header = read_stripe_header(fields, read_stripe_address(payload));
  const BandSettings settings = settings_for(coding, target, memory);
  Raster scratch;
  if (has_bands(coding, header)) {
    measure_bands(level_rows(rows, coding, scratch), read_pictures(fields.rest(), rows.height),
                  settings, costs);
  } else {
    image_model(coding.model).measure(model_rows(rows, coding, scratch), settings, costs);
  }
}

}  // namespace qcodec
