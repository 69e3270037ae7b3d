// docs/format/edges.md: symbols, numbers, edges and rows.
#pragma once

#include <array>

#include "tools/reference/bits.h"
#include "tools/reference/coders/q_coder.h"
#include "tools/reference/models/tables.h"

namespace reference::edges {

constexpr Int class_of(Int d, std::initializer_list<Int> limits) {
  return std::ranges::count_if(limits, [d](Int limit) { return d > limit; });
}

constexpr Int left(Int d) { return class_of(d, {1, 2, 3, 4, 6, 10, 40}); }
constexpr Int right(Int d) { return class_of(d, {1, 2, 3, 5, 10}); }
constexpr Int room(Int d) {
  return class_of(d, {0, 1, 2, 3, 5, 7, 11, 15, 23, 31, 47, 63, 127, 255, 511});
}

using Starts = std::array<Int, 8>;
constexpr Starts kSizes = {0, 1, 2, 3, 5, 9, 17, 33};
constexpr Starts kGaps = {0, 1, 2, 4, 8, 16, 48, 176};

struct Edge {
  Int x;
  Int last;
  Int colour = 0;
  Int turn = 0;
  Int wait = 0;
};

inline Edge moved(Edge e, Int move) {
  e.x += move;
  if (e.last == 2) {
    e.wait = min(e.wait + 1, 5);
  } else {
    e.wait = 1;
    e.turn = e.last < 2 ? 0 : e.last <= 4 ? 1 : 2;
  }
  e.last = 2 + clamp(move, -2, 2);
  return e;
}

inline Int history(const Edge& e) {
  if (e.last >= 5) return 40 + e.last;
  return 9 * e.last + 3 * e.turn + (e.wait == 1 ? 0 : e.wait == 5 ? 2 : 1);
}

template <class Decoder>
class RowDecoder {
 public:
  RowDecoder(Decoder& decoder, LowFirstReader& plain, Int width)
      : decoder_(decoder), plain_(plain), width_(width) {
    for (const int start : tables::edges_starts()) {
      contexts_.push_back(decoder.start(prior_of_start(start)));
    }
  }

  const std::vector<Edge>& next() {
    const int repeat = decide(87456 + 2 * repeats_ + above_.empty());
    repeats_ = (2 * repeats_ + repeat) % 4;
    if (repeat == 1) return above_;

    row_.clear();
    j_ = 0;
    a0_ = -1;
    b0_ = -1;
    previous_ = 1;
    while (x_above(j_) < width_) step();
    bool sure = above_.empty();
    while (a0_ < width_ - 1 && (sure || decide(87296 + run(width_ - a0_ - 2)) == 1)) {
      new_run(width_);
      sure = false;
    }
    if (!row_.empty() && row_.back().x == width_) row_.pop_back();
    above_ = row_;
    return above_;
  }

 private:
  Int x_above(Int j) const { return j < std::ssize(above_) ? above_[j].x : width_; }
  int decide(Int i) { return decoder_.decode(contexts_[i]); }

  Int symbol(Int first, Int bits) {
    Int node = 0;
    for (Int i = 0; i < bits; ++i) node = 2 * node + 1 + decide(first + node);
    return node - (two_to(bits) - 1);
  }

  Int number(Int first, const Starts& starts, Int most) {
    const Int token = symbol(first, 3);
    require(starts[token] <= most, "an edge has no room");
    const Int last = token == 7 ? most : min(most, starts[token + 1] - 1);
    const Int value = starts[token] + plain_.read(bit_length(last - starts[token]));
    require(value <= most, "an edge has no room");
    return value;
  }

  void step() {
    const Edge e = above_[j_];
    const Int b1 = e.x;
    const Int b2 = x_above(j_ + 1);
    const Int spacing = 6 * left(b1 - b0_) + right(b2 - b1);
    const Int site = 48 * (2 * history(e) + e.colour) + spacing;
    const Int s = symbol(16 * site + 4 * min(previous_, 3), 2);
    if (s < 3) return move(e, s - 1);

    const Int escape = 72192 + 16 * (48 * (2 * e.last + e.colour) + spacing) + 3 * previous_;
    if (decide(escape) == 1) {
      j_ += 2;
      a0_ = b2;
      b0_ = b2;
      previous_ = 3;
    } else if (decide(escape + 1) == 1) {
      new_run(b1 - 1);
      b0_ = a0_;
    } else {
      const bool rightwards = decide(escape + 2) == 1;
      const Int most = rightwards ? b2 - b1 - 2 : b1 - a0_ - 3;
      const Int first = 82944 + 8 * (14 * room(most) + 7 * rightwards + e.last);
      const Int size = 2 + number(first, kSizes, most);
      move(e, rightwards ? size : -size);
    }
  }

  void move(const Edge& e, Int by) {
    add(moved(e, by));
    ++j_;
    b0_ = e.x;
    previous_ = 1 + clamp(by, -1, 1);
  }

  void new_run(Int limit) {
    Int most = limit - a0_ - 2;
    const Int length = 1 + number(84736 + 8 * run(most), kSizes, most);
    most -= length - 1;
    const Int start = a0_ + 1 + number(86016 + 8 * run(most), kGaps, most);
    add({.x = start, .last = 5});
    add({.x = start + length, .last = 6});
    previous_ = 4;
  }

  Int run(Int most) const { return 10 * room(most) + 2 * previous_ + std::ssize(row_) % 2; }

  void add(Edge e) {
    require(e.x > a0_, "edges are out of order");
    e.colour = std::ssize(row_) % 2;
    row_.push_back(e);
    a0_ = e.x;
  }

  Decoder& decoder_;
  LowFirstReader& plain_;
  Int width_;
  std::vector<typename Decoder::Context> contexts_;
  std::vector<Edge> above_;
  Int repeats_ = 0;

  // Of the row in hand.
  std::vector<Edge> row_;
  Int j_ = 0;
  Int a0_ = 0;
  Int b0_ = 0;
  Int previous_ = 0;
};

}  // namespace reference::edges
