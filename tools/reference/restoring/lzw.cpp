// docs/format/restoring.md: LZW.

#include <unordered_map>

#include "tools/reference/restoring/compressions.h"

namespace reference {

Bytes write_lzw(View bytes, View corrections, LzwWidths widths) {
  constexpr Int kClear = 256;
  constexpr Int kEnd = 257;
  BitWriter out;
  Int n = 0;
  const auto write = [&](Int code) {
    out.put(code, min(12, bit_length((widths == LzwWidths::late ? 257 : 258) + n)));
  };

  Steps steps(corrections);
  Int stretch = 3836;
  for (std::size_t next = 0;;) {
    write(kClear);
    std::unordered_map<Int, Int> table;  // By 256 times a string's code, plus a byte after it.
    n = 0;
    if (steps.next_is_corrected()) stretch = steps.fields().number(1, two_to(62), "a stretch");
    while (n != stretch) {
      Int code = bytes[next++];
      while (next < bytes.size() && table.contains(256 * code + bytes[next])) {
        code = table[256 * code + bytes[next++]];
      }
      write(code);
      ++n;
      if (next == bytes.size()) {
        write(kEnd);
        return out.bytes();
      }
      if (257 + n < 4096) table[256 * code + bytes[next]] = 257 + n;
    }
  }
}

}  // namespace reference
