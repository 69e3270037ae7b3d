#include "models/jpeg/layout.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <utility>
#include <vector>

#include "codec/binary_coder.h"
#include "codec/error.h"

namespace qcodec::jpeg {
namespace {

// A block's level times two, plus one if it is active. Rows of them have margins.
using Mark = std::int16_t;
constexpr int kMarkMargin = 2;

constexpr Mark mark_of(int level, bool active) { return static_cast<Mark>(2 * level + active); }
constexpr int level_of(Mark mark) { return mark >> 1; }
constexpr int activity(Mark mark) { return mark & 1; }

int three_ways(int difference) { return std::clamp(difference, -1, 1) + 1; }
int five_ways(int difference) { return std::clamp(difference, -2, 2) + 2; }

// A flat neighbour tells more than an active one. Between two active ones, paper is the lighter.
int guess_level(int left, int up, int corner, int near) {
  const auto [darker, lighter] = std::minmax(left, up);
  return std::array{std::clamp(left + up - corner, darker, lighter), up, left, lighter}[near];
}

template <typename Coder>
class LayoutCoder {
 public:
  // An encoder has a `source`.
  LayoutCoder(Coder& coder, const SlabShape& shape, int component, const BlockPlane* source)
      : coder_(coder), source_(source) {
    layout_.across = shape.blocks_across(component);
    layout_.down = shape.blocks_down(component);
    const int quantiser = std::max<int>(shape.components[component].quantisers[0], 1);
    const int white = (127 * 8 + quantiser / 2) / quantiser;
    for (std::vector<Mark>& row : rows_) {
      row.assign(layout_.across + 2 * kMarkMargin, mark_of(component == 0 ? white : 0, false));
    }
  }

  Layout code() && {
    layout_.levels.resize(static_cast<std::size_t>(layout_.across) * layout_.down);
    for (int y = 0; y < layout_.down; ++y) {
      std::rotate(rows_.begin(), rows_.end() - 1, rows_.end());
      code_row(y);
      if constexpr (Coder::kDecoding) {
        if (coder_.overrun()) throw_damaged("the code of the flat blocks is cut short");
      }
    }
    return std::move(layout_);
  }

 private:
  using State = typename Coder::State;
  static constexpr int kMaxLength = 12;  // Of a difference between levels, in bits.
  static constexpr int kRoughnesses = 8;

  Mark* row(int rows_up) { return rows_[rows_up].data() + kMarkMargin; }

  void code_row(int y) {
    const int across = layout_.across;
    const std::size_t start = static_cast<std::size_t>(y) * across;
    Mark* const here = row(0);
    calm_end_ = 0;
    here[-2] = here[-1] = row(1)[-1] = mark_of(level_of(row(1)[0]), false);
    for (int x = 0; x < across; ++x) {
      const int calm = calm_blocks(x);
      const int run = calm > 0 ? code_calm(start + x, here[x - 1], calm) : 0;
      std::fill_n(here + x, run, here[x - 1]);
      x += run;
      if (calm > 0 && run == calm) {
        --x;
      } else {
        here[x] = code_block(start + x, x, calm > 0);
        if (activity(here[x])) layout_.active.push_back(static_cast<std::uint32_t>(start + x));
      }
    }
    here[across + 1] = here[across] = mark_of(level_of(here[across - 1]), false);
    std::transform(here, here + across, &layout_.levels[start], level_of);
  }

  // How many blocks from `x` on have above them, and above to each side, only the flat one that is
  // to the left of `x`.
  int calm_blocks(int x) {
    const Mark left = row(0)[x - 1];
    const Mark* const above = row(1);
    if (activity(left) || above[x - 1] != left || above[x] != left) return 0;
    // After a run that broke off, the end of this stretch is known already.
    if (calm_end_ <= x) {
      calm_end_ = x + 1;
      while (calm_end_ <= layout_.across && above[calm_end_] == left) ++calm_end_;
    }
    return calm_end_ - 1 - x;
  }

  int code_calm(std::size_t index, Mark mark, int calm) {
    int length = calm;
    if constexpr (!Coder::kDecoding) {
      const std::int16_t* const dc = &source_->dc[index];
      const std::uint32_t* const place = &source_->place[index];
      const int level = level_of(mark);
      length = 0;
      while (length < calm && dc[length] == level && place[length] == BlockPlane::kFlat) ++length;
    }
    return code_run(coder_, calm_, false, length, calm);
  }

  // After a run that broke off, the block is known not to repeat the one to its left.
  Mark code_block(std::size_t index, int x, bool broke_off) {
    const Mark* const here = row(0) + x;
    const Mark* const above = row(1) + x;
    const int left = level_of(here[-1]);
    const int up = level_of(above[0]);
    const int corner = level_of(above[-1]);
    const int near = activity(here[-1]) + 2 * activity(above[0]);
    const int guess = guess_level(left, up, corner, near);

    const int far = activity(above[-1]) + 2 * activity(above[1]) + 4 * activity(here[-2]) +
                    8 * activity(row(2)[x]) + 16 * activity(above[2]);
    State& active = broke_off ? active_after_run_ : active_[left != up][far][near];
    if (coder_.code(active, is_active(index, x, guess))) return mark_of(guess, true);

    const int next = level_of(above[1]);
    const int second = level_of(here[-2]);
    const int roughness =
        std::min<int>(std::bit_width(0U + std::abs(left - corner) + std::abs(up - corner) +
                                     std::abs(up - next) + std::abs(left - second)),
                      kRoughnesses - 1);
    const int lean = five_ways(left + up - 2 * guess) * 5 + five_ways(next - guess);
    const int trend = three_ways(second - guess);
    int difference = Coder::kDecoding ? 0 : source_->dc[index] - guess;
    if (!broke_off && !coder_.code(differs_[near != 0][roughness][lean][trend], difference != 0)) {
      return mark_of(guess, false);
    }
    const bool lower = coder_.code(lower_[near != 0][lean][trend], difference < 0);
    const int reach = lower ? guess - std::min({left, up, next, second})
                            : std::max({left, up, next, second}) - guess;
    difference = code_size(std::abs(difference), reach, roughness);
    return mark_of(std::clamp(guess + (lower ? -difference : difference), -kMaxDc, kMaxDc), false);
  }

  // The encoder's choice. The network foresees a flat block among busy ones better than the paper's
  // level does.
  bool is_active(std::size_t index, int x, int guess) const {
    if constexpr (Coder::kDecoding) return false;
    const auto busy = [&](std::size_t i) {
      return i < source_->place.size() && source_->place[i] != BlockPlane::kFlat;
    };
    if (busy(index)) return true;
    if (std::abs(source_->dc[index] - guess) <= 1) return false;
    const std::size_t across = layout_.across;
    return x > 0 && busy(index - 1) && busy(index - across);
  }

  // A number from 1 up. It often takes the level back to that of a neighbour, `reach` away.
  int code_size(int size, int reach, int roughness) {
    if (reach > 1 && coder_.code(reaches_[roughness], size == reach)) return reach;
    auto& longer = longer_[roughness][std::min(reach, 2)];
    int length = 1;
    while (length < kMaxLength && coder_.code(longer[length], size >> length != 0)) ++length;
    int result = 1;
    for (int bit = length - 2; bit >= 0; --bit) {
      State& state = digits_[length][result < 8 ? result : 0];
      result = 2 * result + coder_.code(state, (size >> bit & 1) != 0);
    }
    return result;
  }

  Coder& coder_;
  const BlockPlane* source_;
  Layout layout_;
  std::array<std::vector<Mark>, 3> rows_;
  int calm_end_ = 0;

  State calm_ = State::from({.mps = false, .qe = 0x0041});
  State active_after_run_;
  State active_[2][32][4];
  State differs_[2][kRoughnesses][25][3];
  State lower_[2][25][3];
  State reaches_[kRoughnesses];
  State longer_[kRoughnesses][3][kMaxLength];
  State digits_[kMaxLength + 1][8];
};

}  // namespace

Layout encode_layout(LayoutEncoder& encoder, const Slab& slab, int component) {
  return LayoutCoder(encoder, slab.shape, component, &slab.planes[component]).code();
}

Layout decode_layout(LayoutDecoder& decoder, const SlabShape& shape, int component) {
  return LayoutCoder(decoder, shape, component, nullptr).code();
}

}  // namespace qcodec::jpeg
