#include "container/stripe.h"

#include <algorithm>
#include <array>

#include "codec/fields.h"
#include "container/checksum.h"
#include "container/model_table.h"
#include "container/page_header.h"
#include "container/section.h"
#include "models/pel_model.h"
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

ModelSettings settings_for(const PlaneCoding& coding, VectorTarget target, ModelMemory* memory) {
  if (coding.follows != 0 && memory == nullptr)
    throw_damaged("the pages that it learns from are lost");
  return {.coder = coding.coder,
          .matching = coding.matching,
          .target = target,
          .memory = memory,
          .inverted = coding.inverted,
          .checksum = checksum};
}

// Rows that stay raw are coded as by a model that copies them.
Bytes store_raw(RasterView rows, const ModelSettings& /*settings*/) {
  return {rows.data().begin(), rows.data().end()};
}

void load_raw(ByteView bytes, RasterSpan rows, const ModelSettings& /*settings*/) {
  if (bytes.size() != rows.bytes()) throw_damaged("a raw stripe has the wrong size");
  std::ranges::copy(bytes, rows.row(0));
  if (!obeys_shape(rows)) throw_damaged("a raw stripe has a sample out of range");
}

StripeHeader read_stripe_header(FieldReader& fields, const StripeAddress& address) {
  StripeHeader header;
  transfer(fields, header);
  if (header.address != address) throw_damaged("a stripe is out of place");
  return header;
}

}  // namespace

Bytes encode_stripe(const StripeAddress& address, Rows rows, const PlaneCoding& coding,
                    bool may_stay_raw, VectorTarget target, ModelMemory* memory) {
  const ImageModel& model = image_model(coding.model);
  const RasterShape shape = shape_of(rows);
  const std::vector<Band> halftones =
      coding.halftones_within({address.stripe * coding.stripe_rows, shape.height});
  ModelSettings settings = settings_for(coding, target, memory);
  settings.halftones = halftones;

  Raster painted;
  Raster indices;
  if (!model.takes_changes) rows = as_raster(rows, painted, target);
  StripeCode code = model.encode(coding.indices(rows, indices), settings);
  StripeHeader header{address,
                      may_stay_raw && code.bytes.size() >= coding.coded_shape(shape).bytes()};
  if (header.raw) {
    rows = as_raster(rows, painted, target);
    code = pel_model::encode<store_raw>(coding.indices(rows, indices), settings);
  }
  store_little_endian(header.pel_checksum.data(),
                      code.check ? *code.check : checksum(std::get<RasterView>(rows).data()));
  FieldWriter fields;
  transfer(fields, header);
  return make_section(SectionType::stripe, fields.take(), code.bytes);
}

StripeAddress read_stripe_address(ByteView payload) {
  FieldReader fields(payload);
  StripeAddress address;
  transfer(fields, address);
  return address;
}

void decode_stripe(ByteView payload, const StripeAddress& address, const PlaneCoding& coding,
                   const RowsToFill& rows, VectorTarget target, ModelMemory* memory) {
  FieldReader fields(payload);
  const StripeHeader header = read_stripe_header(fields, address);
  const ImageModel& model = image_model(coding.model);
  if (const auto* const wanted = std::get_if<NewChanges>(&rows);
      wanted && (header.raw || !model.takes_changes)) {
    Raster pels(wanted->shape());
    decode_stripe(payload, address, coding, pels.span(), target, memory);
    return wanted->changes->append(pels.view(), false, target);
  }

  const auto decode = header.raw ? pel_model::decode<load_raw> : model.decode;
  const ModelSettings settings = settings_for(coding, target, memory);
  const bool packed = !coding.levels.empty();
  Raster indices = packed ? Raster(coding.coded_shape(shape_of(rows))) : Raster();
  const OwnCheck own = decode(fields.rest(), packed ? indices.span() : rows, settings);
  if (packed) unpack_levels(indices.view(), coding.levels, std::get<RasterSpan>(rows));
  if (!checksums_agree(load_little_endian<std::uint32_t>(header.pel_checksum.data()),
                       own ? *own : checksum(std::get<RasterSpan>(rows).data()))) {
    throw_damaged("the decoded pels fail their checksum");
  }
}

void measure_stripe(ByteView payload, RasterView rows, const PlaneCoding& coding,
                    VectorTarget target, CostMap& costs, ModelMemory* memory) {
  FieldReader fields(payload);
  const StripeHeader header = read_stripe_header(fields, read_stripe_address(payload));
  Raster scratch;
  image_model(coding.model)
      .measure(std::get<RasterView>(coding.indices(rows, scratch)),
               header.raw ? ByteView() : fields.rest(), settings_for(coding, target, memory),
               costs);
}

}  // namespace qcodec
