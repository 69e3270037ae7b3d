#include "container/checksum.h"

#include <libdeflate.h>

namespace qcodec {

std::uint32_t checksum(ByteView bytes, std::uint32_t so_far) {
  // libdeflate takes a null pointer as a request for the initial value.
  return bytes.empty() ? so_far : libdeflate_crc32(so_far, bytes.data(), bytes.size());
}

std::uint32_t adler32(ByteView bytes) { return libdeflate_adler32(1, bytes.data(), bytes.size()); }

}  // namespace qcodec
