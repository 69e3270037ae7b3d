// docs/format/restoring.md: PackBits.

#include "tools/reference/restoring/compressions.h"

namespace reference {
namespace {

// `r` is the bytes left in the row.
Int choose_header(View r, Int habit) {
  const Int rule = habit % 4;
  const Int longest_run = 128 - habit / 4 % 3;
  const Int longest_literal = 128 - habit / 12;
  const auto run = [&](Int x) {
    Int n = 0;
    while (n < longest_run && x + n < std::ssize(r) && r[x + n] == r[x]) ++n;
    return n;
  };
  if (run(0) >= 3 || (run(0) == 2 && rule != 1)) return 257 - run(0);

  const auto ends_literal = [&](Int x) {
    if (x == longest_literal || x == std::ssize(r) || run(x) >= 3) return true;
    return run(x) == 2 && (rule == 2 || (rule == 0 && (x > 126 || run(x + 2) != 1)));
  };
  Int x = 1;
  while (!ends_literal(x)) ++x;
  return x - 1;
}

}  // namespace

Bytes write_packbits(const Rows& rows, View corrections) {
  const Int row_size = std::ssize(rows[0]);
  const Bytes bytes = joined(rows);
  Fields input(bytes);
  Steps steps(corrections);
  Int habit = 0;
  Bytes code;
  while (!input.empty()) {
    Int h = 256 + habit;
    if (steps.next_is_corrected()) h = steps.fields().number(0, 256 + 35, "a habit of PackBits");
    if (h >= 256) {
      habit = h - 256;
      const Int left_in_row = (std::ssize(input.left()) - 1) % row_size + 1;
      h = choose_header(input.left().first(left_in_row), habit);
    }
    code.push_back(h);
    if (h < 128) append(code, input.bytes(h + 1));
    if (h > 128) code.push_back(input.bytes(257 - h)[0]);
  }
  return code;
}

}  // namespace reference
