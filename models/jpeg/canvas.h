#pragma once

// A component's active blocks, in the order of their coding, and what each leaves to later ones.
//
// A block leans on those above it and to its left, so it comes a *wave* after them. Flat blocks are
// known already, so all the words of a page start at once. The count of waves wraps round, which
// keeps them full: a few blocks do without a neighbour.

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "models/jpeg/coefficients.h"
#include "models/jpeg/group.h"
#include "models/jpeg/layout.h"
#include "models/jpeg/quantisers.h"

namespace qcodec::jpeg {

class Canvas {
 public:
  // `earlier` are the slab's components before this one, which must stay where they are. `waves` is
  // a power of two.
  Canvas(Layout layout, const SlabShape& shape, std::span<const Canvas> earlier, int waves);

  const Quantisers& quantisers() const { return quantisers_; }
  bool guides_others() const { return pels_ != nullptr; }

  // An active block's *seat* is its place in the order of coding.
  std::size_t seats() const { return layout_.active.size(); }
  std::span<const std::uint32_t> active() const { return layout_.active; }
  std::uint32_t seat_of(std::uint32_t index) const { return seat_of_[index]; }
  std::span<const std::uint32_t> wave_ends() const { return wave_ends_; }

  // Puts the surroundings of the blocks from `seat` on in the first lanes.
  void open(std::uint32_t seat, int lanes, Group& group, Opening& opening) const;

  // Keeps what later blocks need of one that has had values in `length` steps.
  void summarise(const Group& group, int lane, int length);
  void close(int lanes, const Group& group, const Painting& painting);

  // The plane, given the active blocks by seat, DC and all.
  BlockPlane take_plane(std::vector<Block> blocks) &&;

 private:
  static constexpr std::uint32_t kNone = BlockPlane::kFlat;
  struct alignas(64) Pels : std::array<std::uint32_t, kPelWords> {};

  // All that the layout tells of a block. It is gathered while the planes are read in order.
  struct Seat {
    std::uint32_t index;
    // The seats above and to the left, or kNone if those blocks are flat or come later.
    std::array<std::uint32_t, 2> neighbours;
    std::array<std::int16_t, 4> levels;  // Above, left, below, right. Dequantised.
    std::uint8_t activity;               // As in Opening.
  };

  // What a block leaves to those below it and to its right. See Group.
  struct Record {
    std::array<std::int32_t, 8> borders;
    std::int32_t agreement;
    std::int32_t energy;
    std::int16_t dc;
    std::int16_t paper;
    std::int16_t length;
  };

  // An earlier component, and how many of its pels there are to one of this, each way.
  struct Guide {
    const Canvas* canvas = nullptr;
    int across = 0;
    int down = 0;
  };

  void seat_blocks(int waves);
  Seat survey(std::uint32_t index, std::uint32_t wave_start) const;
  std::int16_t dequantised(std::size_t index) const;
  Guide guide_from(const Canvas& other) const;
  std::size_t corner_in(const Guide& guide, std::uint32_t index) const;
  void prefetch_guide(const Guide& guide, std::uint32_t index) const;
  Pels pels_at(std::size_t index) const;
  Pels guide_pels(const Guide& guide, std::uint32_t index) const;

  Layout layout_;
  Quantisers quantisers_;
  std::vector<Guide> guides_;
  std::vector<std::uint32_t> seat_of_;  // For each block.
  std::vector<std::uint32_t> wave_ends_;
  std::unique_ptr<Seat[]> seats_;
  std::unique_ptr<Record[]> records_;
  std::unique_ptr<Pels[]> pels_;  // Only if a later component follows.
};

}  // namespace qcodec::jpeg
