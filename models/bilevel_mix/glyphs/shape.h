#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "models/bilevel_mix/padded_page.h"
#include "models/cpu/vector_target.h"

namespace qcodec::bilevel_mix {

// The look of a glyph, or the average look of a family, for the encoder to compare.
class GlyphShape {
 public:
  static constexpr int kMaxShift = 3;  // How far a box may be moved against another.

  GlyphShape(const PaddedPage& page, const Box& box);

  int ink() const { return ink_; }
  int outline() const { return outline_; }  // Pairs of neighbouring pels that differ.

  int specks() const { return specks_; }  // Runs of one pel, across or down.

  // With the average that it may come to have.
  std::size_t bytes() const {
    return words_.size() * sizeof(Word) + static_cast<std::size_t>(width_ + 8) * height_;
  }

  // Where the corner of `other` lies from this one's when their centres of ink coincide.
  Point alignment(const GlyphShape& other) const;

  // Counts the pels that differ when `other` has its corner at `shift`, and more for those that are
  // not on an edge, since noise does not make them. May stop early once past `limit`.
  using Distance = int (*)(const GlyphShape& shape, const GlyphShape& other, Point shift,
                           int limit);
  static Distance distance_on(VectorTarget target);

  // Takes the page's pels at `corner` into the average.
  void blend(const PaddedPage& page, Point corner);

 private:
  static constexpr int kGrossPenalty = 2;
  static constexpr int kMaxBlended = 16;
  static constexpr int kBorder = kMaxShift + 1;
  static constexpr int kSliceWidth = 64 - 2 * kBorder;

  // One row of a vertical slice, with kBorder more pels on either side.
  struct Word {
    std::uint64_t ink = 0;
    std::uint64_t edge = 0;  // Pels with a neighbour of the other colour.
  };

  static int distance(const GlyphShape& shape, const GlyphShape& other, Point shift, int limit);
  int slices() const { return divide_up(width_, kSliceWidth); }
  int rows() const { return height_ + 2 * kBorder; }
  template <typename Pels>
  void draw(Pels eight_pels);
  void measure();

  int width_;
  int height_;
  int ink_ = 0;
  int outline_ = 0;
  int specks_ = 0;
  Point centre_;  // In subpels.
  std::vector<Word> words_;
  std::vector<std::uint8_t> average_;  // Empty until the first blend.
  int blended_ = 1;
};

}  // namespace qcodec::bilevel_mix
