#include "tools/reference/container/packed_bytes.h"

#include <zstd.h>

#include "tools/reference/models/models.h"

namespace reference {
namespace {

constexpr Int kZstandard = 127;

Bytes decode_zstandard(View frame, Int size) {
  require(
      ZSTD_findFrameCompressedSize(frame.data(), frame.size()) == frame.size() &&
          ZSTD_getFrameContentSize(frame.data(), frame.size()) == static_cast<std::uint64_t>(size),
      "packed bytes are not one Zstandard frame of their size");
  Bytes bytes(size);
  require(ZSTD_decompress(bytes.data(), bytes.size(), frame.data(), frame.size()) == bytes.size(),
          "a Zstandard frame does not decode");
  return bytes;
}

}  // namespace

Bytes unpack(View packed, Int most) {
  Fields fields(packed);
  const Int size = fields.number(0, most, "the count of packed bytes");
  const Int number = fields.number();
  if (number == kZstandard) return decode_zstandard(fields.left(), size);
  const Coder coder = coder_numbered(number);
  require(is_binary(coder), "packed bytes name a coder that is not binary");
  return decode_bytes(fields.left(), coder, size);
}

}  // namespace reference
