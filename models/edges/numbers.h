#pragma once

// Symbols and numbers, as decisions that take no branch.

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <type_traits>

#include "codec/binary_coder.h"
#include "codec/compiler.h"
#include "models/edges/contexts.h"
#include "models/edges/plain_bits.h"

namespace qcodec::edges {

[[noreturn, gnu::cold, gnu::noinline]] inline void throw_misplaced() {
  throw_damaged("a colour change is out of place");
}

// The states of a binary tree, in which the children of n are 2n + 1 and 2n + 2, and a copy of its
// root.
template <BinaryCoder Coder>
class Tree {
 public:
  using State = typename Coder::State;

  Tree() = default;
  explicit Tree(State* states) : states_(states), root_(*states) {}

  // Tree `index` of three that lie `stride` apart.
  static Tree one_of_three(State* states, std::size_t stride, std::size_t index) {
    Tree tree;
    tree.states_ = states + stride * index;
    if constexpr (kLoadsAhead) {
      const State first_two = select(index, 1, states[0], states[stride]);
      tree.root_ = select(index, 2, first_two, states[2 * stride]);
    } else {
      tree.root_ = *tree.states_;
    }
    return tree;
  }

  // Codes a symbol of `Bits` bits, from the top one down.
  template <int Bits>
  std::size_t code(Coder& coder, std::size_t symbol) const {
    State state = root_;
    std::size_t node = 0;
    QCODEC_UNROLL(4)
    for (int i = Bits - 1; i >= 0; --i) {
      const std::size_t bit = coder.code(state, (symbol >> i & 1) != 0);
      states_[node] = state;
      const State* const children = states_ + 2 * node + 1;
      if (i > 0) state = kLoadsAhead ? select(bit, 1, children[0], children[1]) : children[bit];
      node = 2 * node + 1 + bit;
    }
    return node - ((1 << Bits) - 1);
  }

 private:
  // A decoder loads every state that it may need next while it still waits for a decision.
  static constexpr bool kLoadsAhead = Coder::kDecoding && sizeof(State) == sizeof(std::uint32_t);

  static State select(std::size_t value, std::size_t limit, State if_below, State otherwise) {
    if constexpr (kLoadsAhead) {
      using Word = std::uint32_t;
      return std::bit_cast<State>(select_if_less(value, limit, std::bit_cast<Word>(if_below),
                                                 std::bit_cast<Word>(otherwise)));
    }
    return value < limit ? if_below : otherwise;
  }

  State* states_ = nullptr;
  State root_;
};

// A number is a token, which names a range, and then plain bits. These are the ranges' starts.
template <int... Starts>
struct Tokens {
  static_assert(sizeof...(Starts) + 1 == kTokens);
  static constexpr std::array<int, kTokens + 1> kStart = {0, Starts..., INT32_MAX};
  static std::size_t of(int value) { return Classes<(Starts - 1)...>::of(value); }
};
using SizeTokens = Tokens<1, 2, 3, 5, 9, 17, 33>;
using GapTokens = Tokens<1, 2, 4, 8, 16, 48, 176>;

template <BinaryCoder Coder>
using PlainBits = std::conditional_t<Coder::kDecoding, PlainBitReader, PlainBitWriter>;

// Codes a value from 0 to `most`, with no more plain bits than that limit leaves open.
template <typename Ranges, BinaryCoder Coder>
int code_number(Coder& coder, PlainBits<Coder>& plain, typename Coder::State* tree, int value,
                int most) {
  const std::size_t token = Tree<Coder>(tree).template code<kTokenBits>(coder, Ranges::of(value));
  const int start = Ranges::kStart[token];
  if (Coder::kDecoding && start > most) throw_misplaced();
  const std::uint32_t largest_rest = std::min(Ranges::kStart[token + 1] - 1, most) - start;
  // The extra bit spares bit_width its branch for zero.
  value = start + plain.code(value - start, std::bit_width(2 * largest_rest + 1) - 1);
  if (Coder::kDecoding && value > most) throw_misplaced();
  return value;
}

}  // namespace qcodec::edges
