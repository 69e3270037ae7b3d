#pragma once

// Walks down a stripe's rows, for both directions and every binary coder.

#include <algorithm>
#include <span>
#include <utility>

#include "models/cpu/large_buffer.h"
#include "models/cpu/scalar_version.h"
#include "models/edges/row_walk.h"

namespace qcodec::edges {

template <BinaryCoder Coder>
class Walk {
 public:
  using State = typename Coder::State;

  Walk(Coder coder, PlainBits<Coder>& plain, State* states, int width, VectorTarget target)
      : coder_(std::move(coder)),
        plain_(&plain),
        states_(states),
        width_(width),
        code_changes_(scalar_version<code_changes>(target)),
        memory_(2 * edges_in_row(width) * sizeof(Edge)),
        row_(memory_.as<Edge>() + 1),
        spare_(row_ + edges_in_row(width)) {
    row_[-1] = {-1, {}};
    end_row(row_);
  }

  Coder& coder() { return coder_; }

  // Codes the next row and returns its edges. A decoder ignores `changes`.
  std::span<const Edge> code_row(std::span<const Change> changes) {
    if constexpr (requires { coder_.start_row(); }) coder_.start_row();
    if (!code_repeat(changes)) code_changes_(*this, changes.data());
    return {row_, end_};
  }

 private:
  // Whether the row equals the one above, which then stands for both.
  bool code_repeat(std::span<const Change> changes) {
    const bool same =
        !Coder::kDecoding && std::ranges::equal(changes, std::span(row_, end_), {}, {}, &Edge::x);
    const bool repeat = coder_.code(*kRepeats.at(states_, 2 * repeats_ + (end_ == row_)), same);
    repeats_ = (2 * repeats_ + repeat) % 4;
    if constexpr (requires { coder_.charge(0); }) coder_.charge(0);
    return repeat;
  }

  static void code_changes(Walk& walk, const Change* changes) {
    std::swap(walk.row_, walk.spare_);
    walk.row_[-1] = {-1, {}};
    walk.end_row(RowWalk<Coder>::code(walk.coder_, *walk.plain_, walk.states_, walk.width_,
                                      walk.spare_, changes, walk.row_));
  }

  // A run that reaches the end of the row has no edge there.
  void end_row(Edge* end) {
    if (end[-1].x < width_) put_edge(end++, width_, {});
    end_ = end - 1;
    std::fill_n(end, kEdgeSentinels - 1, Edge{width_, {}});
  }

  Coder coder_;
  PlainBits<Coder>* plain_;
  State* states_;
  int width_;
  void (*code_changes_)(Walk&, const Change*);
  unsigned repeats_ = 0;  // Of the last two rows, a bit each.

  LargeBuffer memory_;
  Edge* row_;
  Edge* end_ = nullptr;
  Edge* spare_;
};

}  // namespace qcodec::edges
