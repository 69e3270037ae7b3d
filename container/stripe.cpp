#include "container/stripe.h"

#include <algorithm>
#include <array>

#include "codec/fields.h"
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

ModelSettings settings_for(const PlaneCoding& coding, VectorTarget target) {
  return {coding.coder, coding.matching, target};
}

// The rows as the model sees them. Where those differ, `scratch` holds them.
RasterView model_rows(RasterView rows, const PlaneCoding& coding, Raster& scratch) {
  if (!coding.inverted && coding.levels.empty()) return rows;
  scratch = Raster(coding.coded_shape(rows));
  coding.inverted ? invert(rows, scratch.span()) : pack_levels(rows, coding.levels, scratch.span());
  return scratch.view();
}

void load_raw(ByteView bytes, RasterSpan rows) {
  if (bytes.size() != rows.bytes()) throw_damaged("a raw stripe has the wrong size");
  std::ranges::copy(bytes, rows.row(0));
  if (!obeys_shape(rows)) throw_damaged("a raw stripe has a sample out of range");
}

}  // namespace

Bytes encode_stripe(const StripeAddress& address, RasterView rows, const PlaneCoding& coding,
                    bool may_stay_raw, VectorTarget target) {
  Raster scratch;
  const RasterView seen = model_rows(rows, coding, scratch);
  const Bytes code = image_model(coding.model).encode(seen, settings_for(coding, target));

  StripeHeader header{address, may_stay_raw && code.size() >= seen.bytes()};
  store_little_endian(header.pel_checksum.data(), checksum(rows.data()));
  FieldWriter fields;
  transfer(fields, header);
  return make_section(SectionType::stripe, fields.take(), header.raw ? seen.data() : code);
}

StripeAddress read_stripe_address(ByteView payload) {
  FieldReader fields(payload);
  StripeAddress address;
  transfer(fields, address);
  return address;
}

void decode_stripe(ByteView payload, const StripeAddress& address, const PlaneCoding& coding,
                   RasterSpan rows, VectorTarget target) {
  FieldReader fields(payload);
  StripeHeader header;
  transfer(fields, header);
  if (header.address != address) throw_damaged("a stripe is out of place");

  Raster indices = coding.levels.empty() ? Raster() : Raster(coding.coded_shape(rows));
  const RasterSpan seen = coding.levels.empty() ? rows : indices.span();
  if (header.raw) {
    load_raw(fields.rest(), seen);
  } else {
    image_model(coding.model).decode(fields.rest(), seen, settings_for(coding, target));
  }
  if (coding.inverted) invert(rows, rows);
  if (!coding.levels.empty()) unpack_levels(seen, coding.levels, rows);

  const auto recorded = load_little_endian<std::uint32_t>(header.pel_checksum.data());
  if (!checksums_agree(recorded, checksum(rows.data()))) {
    throw_damaged("the decoded pels fail their checksum");
  }
}

void measure_stripe(RasterView rows, const PlaneCoding& coding, VectorTarget target,
                    CostMap& costs) {
  Raster scratch;
  image_model(coding.model)
      .measure(model_rows(rows, coding, scratch), settings_for(coding, target), costs);
}

}  // namespace qcodec
