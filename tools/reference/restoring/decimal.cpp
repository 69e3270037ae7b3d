// docs/format/restoring.md: decimal.

#include "tools/reference/restoring/compressions.h"

namespace reference {
namespace {

// Some samples of a row, and what is written before each.
struct SpacingRun {
  Int samples;
  Bytes spacing;
};

std::vector<SpacingRun> read_spacing(Fields& corrections, Int samples) {
  std::vector<SpacingRun> runs;
  for (Int left = samples; left > 0; left -= runs.back().samples) {
    runs.push_back({corrections.number(1, left, "a run of spacing"), {}});
    while (const Int code = corrections.number(0, 256, "a byte of spacing")) {
      runs.back().spacing.push_back(code - 1);
    }
  }
  return runs;
}

}  // namespace

Bytes write_decimal(const Rows& rows, Int samples, Int bits, View corrections) {
  Steps steps(corrections);
  std::vector<SpacingRun> runs = {{samples, {}}};
  Bytes code;
  for (const Bytes& row : rows) {
    if (steps.next_is_corrected()) runs = read_spacing(steps.fields(), samples);
    Int x = 0;
    for (const SpacingRun& run : runs) {
      for (Int i = 0; i < run.samples; ++i) {
        append(code, run.spacing);
        append_text(code, std::to_string(sample_at(row, x++, bits)));
        limit_size(std::ssize(code), "a strip");
      }
    }
  }
  return code;
}

}  // namespace reference
