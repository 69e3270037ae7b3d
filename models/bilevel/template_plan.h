#pragma once

// The side information of the `template` model: which pels a stripe's contexts are made of.

#include <array>
#include <cstdint>
#include <vector>

#include "codec/bytes.h"
#include "codec/fields.h"
#include "models/bilevel/pel_template.h"

namespace qcodec {

enum class TemplateKind : std::uint8_t {
  rough,        // Built in, for low resolutions and ragged edges.
  smooth,       // Built in and wider, for clean strokes.
  moved,        // Chosen for the stripe.
  fast_attack,  // The same, under q5 alone, with the estimator of fast_attack.h.
};

using FixedPels = std::array<PelOffset, kContextBits>;

// Both were chosen greedily on the training pages, the most telling pel first.
// clang-format off
inline constexpr std::array<FixedPels, 2> kBuiltInPels = {{
    {{{-1, 0}, {0, 1}, {1, 1}, {-1, 1}, {-2, 0}, {0, 2}, {-2, 2}, {1, 4},
      {-1, 5}, {-3, 1}, {2, 1}, {2, 3}, {-3, 0}, {0, 6}, {3, 2}, {-1, 2}}},
    {{{-1, 0}, {0, 1}, {1, 1}, {-1, 1}, {-2, 0}, {0, 2}, {-2, 2}, {2, 4},
      {-4, 1}, {4, 1}, {-1, 6}, {2, 1}, {4, 3}, {-4, 0}, {1, 6}, {-4, 4}}},
}};
// clang-format on

// A moved template has no trained states, so it starts small and learns quickly. When a pel joins,
// every context splits in two, and both halves start from what it had learnt.
struct MovedPel {
  PelOffset offset;
  int first_row = 0;
};

struct TemplatePlan {
  // A moved template starts with the two pels to the left, from the first row.
  static constexpr std::size_t kFixedPels = 2;

  TemplateKind kind = TemplateKind::rough;
  std::vector<MovedPel> moved;  // In the order that they join.

  bool built_in() const { return kind < TemplateKind::moved; }
  std::vector<PelOffset> pels() const;
};

Bytes write_plan(const TemplatePlan& plan);
TemplatePlan read_plan(FieldReader& fields);

// For a built-in template, each context's start state, as a number of Q5Rule.
ByteView start_states(TemplateKind kind);

}  // namespace qcodec
