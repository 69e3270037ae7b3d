#include "models/jpeg/canvas.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "codec/compiler.h"
#include "models/cpu/pair.h"

namespace qcodec::jpeg {
namespace {

constexpr std::uint32_t kEachByte = 0x01010101;

// Of each two bytes in the same place, rounded up.
constexpr std::uint64_t mean_of_bytes(std::uint64_t a, std::uint64_t b) {
  return (a | b) - ((a ^ b) >> 1 & 0x7F7F7F7F7F7F7F7F);
}

// Eight pels to four.
constexpr std::uint32_t halve_row(std::uint64_t row) {
  row = mean_of_bytes(row, row >> 8) & 0x00FF00FF00FF00FF;
  row = (row | row >> 8) & 0x0000FFFF0000FFFF;
  return static_cast<std::uint32_t>(row | row >> 16);
}

bool has_only_zeros(const Block& block) {
  std::int16_t bits = 0;
  for (const std::int16_t value : block) bits |= value;
  return bits == 0;
}

}  // namespace

Canvas::Canvas(Layout layout, const SlabShape& shape, std::span<const Canvas> earlier, int waves)
    : layout_(std::move(layout)),
      quantisers_(shape.components[earlier.size()]),
      seat_of_(layout_.levels.size(), kNone),
      wave_ends_(waves),
      seats_(new Seat[seats()]),
      records_(new Record[seats()]),
      pels_(earlier.size() + 1 < shape.components.size() ? new Pels[seats()] : nullptr) {
  if (!earlier.empty()) {
    guides_ = {guide_from(earlier.front()),
               earlier.size() > 1 ? guide_from(earlier.back()) : Guide{}};
  }
  seat_blocks(waves);
}

void Canvas::seat_blocks(int waves) {
  // At first `seat_of_` holds the length of the longest chain before a block. kNone + 1 is 0.
  const std::uint32_t across = layout_.across;
  std::vector<std::uint32_t> starts(waves);
  for (const std::uint32_t index : layout_.active) {
    seat_of_[index] = std::max(index >= across ? seat_of_[index - across] + 1 : 0,
                               index % across != 0 ? seat_of_[index - 1] + 1 : 0);
    ++starts[seat_of_[index] & (waves - 1)];
  }
  std::exclusive_scan(starts.begin(), starts.end(), starts.begin(), std::uint32_t{0});
  wave_ends_ = starts;
  for (const std::uint32_t index : layout_.active) {
    const std::uint32_t wave = seat_of_[index] & (waves - 1);
    seat_of_[index] = wave_ends_[wave]++;
    seats_[seat_of_[index]] = survey(index, starts[wave]);
  }
}

// Beyond the plane, blocks are flat and have this one's level.
Canvas::Seat Canvas::survey(std::uint32_t index, std::uint32_t wave_start) const {
  const std::uint32_t across = layout_.across;
  const std::uint32_t x = index % across;
  const std::uint32_t up = index >= across ? across : 0;
  const std::uint32_t down = index + across < seat_of_.size() ? across : 0;
  const std::uint32_t left = x > 0;
  const std::uint32_t right = x + 1 < across;
  const auto active = [&](std::uint32_t inside, std::uint32_t other) {
    return int{inside != 0} & int{seat_of_[other] != kNone};
  };
  Seat seat{index,
            {up != 0 ? seat_of_[index - up] : kNone, left != 0 ? seat_of_[index - 1] : kNone},
            {dequantised(index - up), dequantised(index - left), dequantised(index + down),
             dequantised(index + right)},
            0};
  seat.activity =
      (active(down, index + down) + 2 * active(right, index + right)) << Opening::kAhead |
      (active(up * right, index - up + right) + 2 * active(down * left, index + down - left))
          << Opening::kCorners;
  for (int side = 0; side < 2; ++side) {
    std::uint32_t& neighbour = seat.neighbours[side];
    const bool comes_later = neighbour + 1 > wave_start;  // kNone + 1 is 0.
    if (!comes_later) continue;
    neighbour = kNone;
    seat.activity |= 1 << (Opening::kUnknown + side);
  }
  return seat;
}

std::int16_t Canvas::dequantised(std::size_t index) const {
  return std::clamp(16 * layout_.levels[index] * quantisers_.step[0], 8 * kBlack, 8 * kWhite);
}

// The first of the guide's blocks under one of this component's.
std::size_t Canvas::corner_in(const Guide& guide, std::uint32_t index) const {
  const std::size_t x = index % layout_.across;
  return (index - x) * guide.across * guide.down + x * guide.across;
}

// With no branch on what is read, the lanes' cache misses overlap.
QCODEC_ALWAYS_INLINE inline void Canvas::prefetch_guide(const Guide& guide,
                                                        std::uint32_t index) const {
  if (guide.canvas == nullptr) return;
  const Canvas& other = *guide.canvas;
  std::size_t corner = corner_in(guide, index);
  for (int down = 0; down < guide.down; ++down, corner += other.layout_.across) {
    prefetch(&other.layout_.levels[corner]);
    for (int across = 0; across < guide.across; ++across) {
      prefetch(other.pels_.get() +
               std::min<std::size_t>(other.seat_of_[corner + across], other.seats()));
    }
  }
}

void Canvas::open(std::uint32_t seat, int lanes, Group& group, Opening& opening) const {
  for (int lane = 0; lane < lanes; ++lane) {
    const Seat& place = seats_[seat + lane];
    std::array<Record, 2> flats;
    const auto beside = [&](int side) -> const Record& {
      if (place.neighbours[side] != kNone) return records_[place.neighbours[side]];
      const auto pel = static_cast<std::int16_t>(place.levels[side] >> 3);
      flats[side] = {{}, 0, 0, place.levels[side], pel, 0};
      flats[side].borders.fill(pair_of(pel, pel));
      return flats[side];
    };
    const Record& up = beside(0);
    const Record& left = beside(1);
    group.seat[lane] = static_cast<std::int32_t>(seat + lane);
    group.paper[lane] = std::max(up.paper, left.paper);
    group.lengths[lane] = pair_of(up.length, left.length);
    for (int i = 0; i < 8; ++i)
      group.borders[i][lane] = pair_of(up.borders[i], left.borders[i] >> 16);
    opening.summaries[0][lane] = up.agreement;
    opening.summaries[1][lane] = up.energy;
    opening.summaries[2][lane] = left.agreement;
    opening.summaries[3][lane] = left.energy;
    opening.behind[lane] = pair_of(up.dc, left.dc);
    opening.ahead[lane] = pair_of(place.levels[2], place.levels[3]);
    opening.activity[lane] = place.activity;
  }
  for (std::size_t i = 0; i < guides_.size(); ++i) {
    for (int lane = 0; lane < lanes; ++lane) prefetch_guide(guides_[i], seats_[seat + lane].index);
    for (int lane = 0; lane < lanes; ++lane) {
      const Pels pels = guide_pels(guides_[i], seats_[seat + lane].index);
      for (int word = 0; word < kPelWords; ++word) {
        opening.guides[i][word][lane] = static_cast<std::int32_t>(pels[word]);
      }
    }
  }
}

void Canvas::summarise(const Group& group, int lane, int length) {
  Record& record = records_[group.seat[lane]];
  record.length = static_cast<std::int16_t>(length);
  record.agreement = group.agreement[lane];
  record.energy = group.energy[lane];
  record.dc = static_cast<std::int16_t>(group.block[0][lane]);
  // The paper's level sinks towards the block's, so that it can follow a shadow.
  record.paper = group.paper[lane] + (((record.dc >> 3) - group.paper[lane]) >> 6);
}

void Canvas::close(int lanes, const Group& group, const Painting& painting) {
  for (int lane = 0; lane < lanes; ++lane) {
    const std::int32_t seat = group.seat[lane];
    for (int i = 0; i < 8; ++i) records_[seat].borders[i] = painting.borders[i][lane];
    if (!guides_others()) continue;
    for (int word = 0; word < kPelWords; ++word) pels_[seat][word] = painting.pels[word][lane];
  }
}

// Other ratios of sampling are too rare to repay a guide.
Canvas::Guide Canvas::guide_from(const Canvas& other) const {
  const auto ratio = [](int theirs, int ours) {
    return theirs == ours ? 1 : theirs == 2 * ours ? 2 : 0;
  };
  const int across = ratio(other.layout_.across, layout_.across);
  const int down = ratio(other.layout_.down, layout_.down);
  return {across * down != 0 ? &other : nullptr, across, down};
}

Canvas::Pels Canvas::pels_at(std::size_t index) const {
  if (seat_of_[index] != kNone) return pels_[seat_of_[index]];
  Pels pels;
  pels.fill(((dequantised(index) - 8 * kBlack + 64) >> 7) * kEachByte);
  return pels;
}

// The guide's pels under a block, averaged to this component's scale.
Canvas::Pels Canvas::guide_pels(const Guide& guide, std::uint32_t index) const {
  Pels result;
  if (guide.canvas == nullptr) {
    result.fill(128 * kEachByte);
    return result;
  }
  if (guide.across * guide.down == 1) return guide.canvas->pels_at(index);
  const std::size_t stride = guide.canvas->layout_.across;
  const std::size_t corner = corner_in(guide, index);
  const int rows = 8 / guide.down;
  for (int down = 0; down < guide.down; ++down) {
    for (int across = 0; across < guide.across; ++across) {
      const Pels pels = guide.canvas->pels_at(corner + down * stride + across);
      const auto row_at = [&](int y) { return pels[2 * y] | std::uint64_t{pels[2 * y + 1]} << 32; };
      for (int y = 0; y < rows; ++y) {
        const std::uint64_t row =
            mean_of_bytes(row_at(y * guide.down), row_at((y + 1) * guide.down - 1));
        std::uint32_t* const words = &result[2 * (down * rows + y)];
        if (guide.across == 2) {
          words[across] = halve_row(row);
        } else {
          words[0] = static_cast<std::uint32_t>(row);
          words[1] = static_cast<std::uint32_t>(row >> 32);
        }
      }
    }
  }
  return result;
}

BlockPlane Canvas::take_plane(std::vector<Block> blocks) && {
  BlockPlane plane{std::move(layout_.levels), std::move(seat_of_), std::move(blocks)};
  // The last block fills the place of each flat one.
  for (std::size_t seat = seats(); seat-- > 0;) {
    const std::uint32_t index = seats_[seat].index;
    plane.dc[index] = std::exchange(plane.busy[seat][0], 0);
    if (!has_only_zeros(plane.busy[seat])) continue;
    seats_[seat] = seats_[plane.busy.size() - 1];
    plane.place[seats_[seat].index] = static_cast<std::uint32_t>(seat);
    plane.place[index] = BlockPlane::kFlat;
    plane.busy[seat] = plane.busy.back();
    plane.busy.pop_back();
  }
  return plane;
}

}  // namespace qcodec::jpeg
