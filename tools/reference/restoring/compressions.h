// docs/format/restoring.md: the compressions, each of which makes code from rows and corrections.
#pragma once

#include "tools/reference/bits.h"
#include "tools/reference/restoring/recipe.h"

namespace reference {

// Says which of a compression's steps are corrected.
class Steps {
 public:
  explicit Steps(View corrections) : fields_(corrections) {}

  // Begins a step. If it is corrected, its numbers must be read from `fields()`.
  bool next_is_corrected() {
    if (passing_ < 0 && !fields_.empty()) passing_ = fields_.number();
    if (passing_ < 0) return false;
    return passing_-- == 0;
  }

  Fields& fields() { return fields_; }

 private:
  Fields fields_;
  Int passing_ = -1;  // Steps before the next corrected one, or -1 between records.
};

inline void keep_first(Bytes& code, Int size) {
  require(size <= std::ssize(code), "a code is shorter than its recipe says");
  code.resize(size);
}

// A PDF's late LZW widens its codes one code later.
enum class LzwWidths { early, late };

Bytes write_packbits(const Rows& rows, View corrections);
Bytes write_lzw(View bytes, View corrections, LzwWidths widths);
Bytes write_decimal(const Rows& rows, Int samples, Int bits, View corrections);
Bytes write_fax(const Rows& rows, Int w, View corrections, Compression compression,
                bool aligned_eol);
Bytes write_jbig2(const Rows& canvas, Int width, View corrections);

}  // namespace reference
