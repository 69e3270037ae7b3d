#include "container/packed_bytes.h"

#include "codec/fields.h"
#include "container/model_table.h"
#include "models/bytes/model.h"

namespace qcodec {

namespace {

struct Packing {
  std::uint64_t size = 0;
  CoderId coder = CoderId::none;
};

template <typename Fields>
void transfer(Fields& fields, FieldsOf<Fields, Packing>& packing, std::uint64_t max_size) {
  fields.number(packing.size, 0, max_size, "size of packed bytes");
  fields.number(packing.coder, 0, UINT8_MAX, "coder");
}

}  // namespace

Bytes pack_bytes(ByteView bytes, std::optional<CoderId> coder) {
  const Packing packing{bytes.size(), coder.value_or(kDefaultByteCoder)};
  FieldWriter fields;
  transfer(fields, packing, UINT64_MAX);
  fields.fixed(encode_bytes(bytes, packing.coder), "code");
  return fields.take();
}

Bytes unpack_bytes(ByteView packed, std::uint64_t max_size) {
  FieldReader fields(packed);
  Packing packing;
  transfer(fields, packing, max_size);
  check_recorded_pair(ModelId::bytes, packing.coder);
  return decode_bytes(fields.rest(), packing.size, packing.coder);
}

}  // namespace qcodec
