#pragma once

// Codes a row's colour changes against the edges of the row above, for both directions and every
// binary coder. The names are those of the fax codes:
//
//   above   .......b1######b2....
//   row     ..a0.....a1#####a2...      a0 is as far as the row is known
//
// Each step moves the edge b1 to a1, passes the run from b1 to b2, or makes a new run from a1 to
// a2. Edges pair up by their order, so there is never a search for b1.
//
// A branch that the processor guesses wrongly costs several decisions. So the three short
// moves, which are three steps in four, share one path, and all other steps are *escapes* from it.

#include <algorithm>
#include <cstdlib>
#include <utility>

#include "codec/compiler.h"
#include "models/edges/edge.h"
#include "models/edges/numbers.h"

namespace qcodec::edges {

// It borrows the coder and lives on the stack, so that both can stay in registers.
template <BinaryCoder Coder>
class RowWalk {
 public:
  using State = typename Coder::State;

  // Writes the row's edges from `row` on, and returns their end. A decoder ignores `changes`.
  static Edge* code(Coder& coder, PlainBits<Coder>& plain, State* states, int width, Edge* above,
                    const Change* changes, Edge* row) {
    RowWalk walk(std::move(coder), plain, states, above, changes, row);
    while (walk.above_->x < width) walk.code_step();
    walk.code_row_end(width, above->x == width, static_cast<int>(walk.next_ - row) % 2);
    coder = std::move(walk.coder_);
    return walk.next_;
  }

 private:
  static constexpr std::size_t kEscape = 3;

  RowWalk(Coder&& coder, PlainBits<Coder>& plain, State* states, Edge* above, const Change* changes,
          Edge* row)
      : coder_(std::move(coder)),
        plain_(&plain),
        states_(states),
        above_(above),
        ahead_(changes),
        next_(row) {
    enter(above->trail.site(), stayed);
  }

  // What only an encoder knows.
  int a1() const { return Coder::kDecoding ? 0 : ahead_[0]; }
  int a2() const { return Coder::kDecoding ? 0 : ahead_[1]; }

  State* states_at(std::size_t site, std::size_t previous) const {
    return kMoves.at(states_, site * kStepsAtSite + previous);
  }

  void enter(std::size_t site, std::size_t previous) {
    previous_ = previous;
    tree_ = Tree<Coder>(states_at(site, std::min<std::size_t>(previous, passed)));
  }

  void code_step() {
    const Edge edge = *above_;
    prefetch(states_at(above_[2].trail.site(), 0));
    const std::size_t wanted = std::min<std::uint32_t>(a1() - edge.x + stayed, kEscape);
    const std::size_t step = tree_.template code<kStepBits>(coder_, wanted);
    if (step == kEscape) [[unlikely]] {
      return code_escape();
    }
    const int move = static_cast<int>(step) - stayed;
    add_edge(edge.x + move, edge.trail.after(move));
    ++above_;
    previous_ = step;
    tree_ = Tree<Coder>::one_of_three(states_at(above_->trail.site(), 0), kMoves.decisions, step);
  }

  void code_escape() {
    const int b1 = above_[0].x;
    const int b2 = above_[1].x;
    const Trail trail = above_->trail;
    const History history = trail.history();
    State* const states = kEscapes.at(states_, trail.brief_site()) + kEscapeDecisions * previous_;
    if (coder_.code(states[is_pass], a1() > b2)) {
      above_ += 2;
      a0_ = b2;
      prefetch(states_at(above_[1].trail.site(), 0));
      charge_to(b1);
      enter(above_->trail.site(), passed);
    } else if (coder_.code(states[is_new_run], a2() < b1)) {
      code_new_run(b1 - 1, history.colour);
      put_before(above_, a0_);
      enter(above_->trail.site(), made_run);
    } else {
      const bool right = coder_.code(states[is_rightwards], a1() > b1);
      const int sign = 2 * right - 1;
      const int room = select_if_less(0, right, b2 - b1, b1 - a0_ - 1) - kLongMove;
      State* const tree = kLongMoves.at(states_, long_move_context(room, right, history));
      const int excess =
          code_number<SizeTokens>(coder_, *plain_, tree, std::abs(a1() - b1) - kLongMove, room);
      add_edge(b1 + sign * (kLongMove + excess), trail.after(sign * kLongMove));
      ++above_;
      enter(above_->trail.site(), stayed + sign);
    }
  }

  // Right of the last edge above there can only be new runs. Below a blank row there must be one.
  void code_row_end(int width, bool blank_above, int colour) {
    for (bool sure = blank_above; a0_ < width - 1; sure = false) {
      State& state = *kRowEnds.at(states_, run_context(width - a0_ - 2, previous_, colour));
      if (!sure && !coder_.code(state, a1() < width)) break;
      code_new_run(width, colour);
      previous_ = made_run;
    }
    charge_to(width);
  }

  // The run ends at `last` or before.
  void code_new_run(int last, int colour) {
    int room = last - a0_ - 2;
    State* tree = kLengths.at(states_, run_context(room, previous_, colour));
    const int length = 1 + code_number<SizeTokens>(coder_, *plain_, tree, a2() - a1() - 1, room);
    room -= length - 1;
    tree = kGaps.at(states_, run_context(room, previous_, colour));
    const int start = a0_ + 1 + code_number<GapTokens>(coder_, *plain_, tree, a1() - a0_ - 1, room);
    add_edge(start, Trail::of_new_run(colour, false));
    add_edge(start + length, Trail::of_new_run(colour, true));
  }

  void add_edge(int x, Trail trail) {
    if (Coder::kDecoding && x <= a0_) throw_misplaced();
    put_edge(next_++, x, trail);
    a0_ = x;
    if constexpr (!Coder::kDecoding) ++ahead_;
    charge_to(x);
  }

  // For the heat map.
  void charge_to(int x) {
    if constexpr (requires { coder_.charge(x); }) coder_.charge(x);
  }

  Coder coder_;
  PlainBits<Coder>* plain_;
  State* states_;
  Edge* above_;          // At b1.
  const Change* ahead_;  // At a1.
  Edge* next_;
  int a0_ = -1;
  std::size_t previous_ = stayed;
  Tree<Coder> tree_;  // For the step at b1.
};

}  // namespace qcodec::edges
