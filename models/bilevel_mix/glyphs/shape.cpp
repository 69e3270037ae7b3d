#include "models/bilevel_mix/glyphs/shape.h"

#include <algorithm>
#include <bit>
#include <cstddef>

#include "models/cpu/scalar_version.h"

namespace qcodec::bilevel_mix {

GlyphShape::GlyphShape(const PaddedPage& page, const Box& box)
    : width_(box.width), height_(box.height) {
  draw([&](int x, int y) { return page.eight_pels(box.left + x, box.top + y); });
}

// `eight_pels(x, y)` gives the shape's pels, for x a multiple of 8.
template <typename Pels>
void GlyphShape::draw(Pels eight_pels) {
  words_.assign(static_cast<std::size_t>(slices()) * rows(), {});
  for (int y = 0; y < height_; ++y) {
    for (int x = 0; x < width_; x += 8) {
      const std::uint64_t pels =
          std::uint64_t{eight_pels(x, y)} << 56 & top_bits(std::min(8, width_ - x));
      const int slice = x / kSliceWidth;
      const int column = x % kSliceWidth;
      Word* const word = &words_[slice * rows() + y + kBorder];
      word->ink |= pels >> (kBorder + column);
      if (column == 0 && slice > 0) word[-rows()].ink |= pels >> (64 - kBorder);
      if (column == kSliceWidth - 8 && x + 8 < width_) word[rows()].ink |= pels << (8 - kBorder);
    }
  }
  measure();
}

void GlyphShape::measure() {
  constexpr std::uint64_t kOwn = top_bits(kSliceWidth) >> kBorder;
  ink_ = outline_ = specks_ = 0;
  Point sum;
  for (int slice = 0; slice < slices(); ++slice) {
    Word* const words = &words_[slice * rows() + kBorder];
    for (int y = -1; y <= height_; ++y) {
      const std::uint64_t ink = words[y].ink;
      const std::uint64_t right = ink ^ ink << 1;
      const std::uint64_t left = ink ^ ink >> 1;
      const std::uint64_t up = ink ^ words[y - 1].ink;
      const std::uint64_t down = ink ^ words[y + 1].ink;
      words[y].edge = right | left | up | down;
      specks_ += count_ones(((right & left) | (up & down)) & kOwn);
      outline_ += 2 * (count_ones(ink & left & kOwn) + count_ones(ink & up & kOwn));
      for (std::uint64_t rest = ink & kOwn; rest != 0; rest &= rest - 1) {
        sum = sum + Point{slice * kSliceWidth + 63 - kBorder - std::countr_zero(rest), y};
        ++ink_;
      }
    }
  }
  centre_ = {kSubpels * sum.x / std::max(ink_, 1), kSubpels * sum.y / std::max(ink_, 1)};
}

Point GlyphShape::alignment(const GlyphShape& other) const {
  return {(centre_.x - other.centre_.x + 8) >> 4, (centre_.y - other.centre_.y + 8) >> 4};
}

int GlyphShape::distance(const GlyphShape& shape, const GlyphShape& other, Point shift, int limit) {
  const int shared_slices = std::min(shape.slices(), other.slices());
  const int first = std::min(0, shift.y);
  const int end = std::min({std::max(shape.height_, other.height_ + shift.y),
                            shape.height_ + kBorder, other.height_ + kBorder + shift.y});
  int sum = 0;
  for (int slice = 0; slice < shared_slices; ++slice) {
    std::uint64_t mask = ~std::uint64_t{0};
    if (slice > 0) mask >>= kBorder;
    if (slice + 1 < shared_slices) mask &= top_bits(64 - kBorder);
    const Word* const mine = &shape.words_[slice * shape.rows() + kBorder];
    const Word* const theirs = &other.words_[slice * other.rows() + kBorder];
    for (int y = first; y < end && sum <= limit; ++y) {
      const Word& word = theirs[y - shift.y];
      const std::uint64_t wrong = (mine[y].ink ^ std::rotr(word.ink, shift.x)) & mask;
      const std::uint64_t gross = wrong & ~(mine[y].edge & std::rotr(word.edge, shift.x));
      sum += count_ones(wrong) + kGrossPenalty * count_ones(gross);
    }
  }
  return sum;
}

GlyphShape::Distance GlyphShape::distance_on(VectorTarget target) {
  return scalar_version<distance>(target);
}

void GlyphShape::blend(const PaddedPage& page, Point corner) {
  const int stride = 8 * divide_up(width_, 8);
  if (average_.empty()) {
    average_.resize(static_cast<std::size_t>(stride) * height_);
    for (int y = 0; y < height_; ++y) {
      for (int x = 0; x < width_; ++x) {
        const std::uint64_t ink = words_[x / kSliceWidth * rows() + kBorder + y].ink;
        average_[y * stride + x] = (ink >> (63 - kBorder - x % kSliceWidth) & 1) != 0 ? 255 : 0;
      }
    }
  }
  blended_ = std::min(blended_ + 1, kMaxBlended);
  const int rate = 256 / blended_;
  draw([&](int x, int y) {
    const int pels = page.eight_pels(corner.x + x, corner.y + y);
    int majority = 0;
    for (int i = 0; i < 8; ++i) {
      std::uint8_t& average = average_[y * stride + x + i];
      average += (255 * (pels >> (7 - i) & 1) - average) * rate / 256;
      majority = 2 * majority + average / 128;
    }
    return static_cast<std::uint8_t>(majority);
  });
}

}  // namespace qcodec::bilevel_mix
