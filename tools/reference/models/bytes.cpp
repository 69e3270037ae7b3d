// docs/format/bytes.md

#include <array>

#include "tools/reference/coders/binary_coders.h"
#include "tools/reference/models/models.h"

namespace reference {
namespace {

template <class Decoder>
Bytes decode_byte_string(Decoder& decoder, Int size) {
  const std::vector fresh(256, decoder.start());
  std::vector tables(1, fresh);
  constexpr Int kLump = 0;
  std::array<Int, 256> table_of{};
  std::array<Int, 256> seen{};
  int previous = 0;
  Int run = 0;

  Bytes bytes;
  while (std::ssize(bytes) < size) {
    auto& t = tables[table_of[previous]];
    if (run == 3 && decoder.decode(t[0]) == 0) {
      bytes.push_back(previous);
      continue;
    }
    int node = 1;
    for (int i = 0; i < 8; ++i) node = 2 * node + decoder.decode(t[node]);
    const int byte = node - 256;
    bytes.push_back(byte);

    run = byte == previous ? min(run + 1, 3) : 1;
    previous = byte;
    if (table_of[byte] == kLump && ++seen[byte] == 50) {
      table_of[byte] = std::ssize(tables);
      tables.push_back(tables[kLump]);
    }
  }
  return bytes;
}

}  // namespace

Bytes decode_bytes(View payload, Coder coder, Int size) {
  Fields fields(payload);
  const int form = fields.byte();
  const View rest = fields.left();
  if (form == 0) {
    require(std::ssize(rest) == size, "packed bytes have the wrong size");
    return {rest.begin(), rest.end()};
  }
  require(form == 1, "packed bytes have an unknown form");
  return with_binary_coder(coder, rest,
                           [&](auto& decoder) { return decode_byte_string(decoder, size); });
}

}  // namespace reference
