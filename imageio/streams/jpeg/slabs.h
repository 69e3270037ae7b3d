#pragma once

// How a frame is cut into slabs, and where each scan's blocks lie in them.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "container/workers.h"
#include "imageio/streams/jpeg/outline.h"

namespace qcodec::jpeg {

struct SlabPlace {
  const Frame* frame = nullptr;
  int first_row = 0;  // Of MCUs.
  int rows = 0;
};

// Frame by frame, from the top.
std::vector<SlabPlace> slabs_of(const Outline& outline);

SlabShape shape_of(const SlabPlace& place);

// Every coefficient is 0.
Slab blank_slab(SlabShape shape);

// One of the blocks that make a unit.
struct UnitBlock {
  int slot = 0;              // Among the scan's components.
  int plane = 0;             // Among the frame's.
  std::uint32_t start = 0;   // Its place in the plane, for the first unit of the stretch.
  std::uint32_t across = 0;  // How far that moves with each unit,
  std::uint32_t down = 0;    // and with each row of them.

  std::uint32_t place(std::uint32_t row, std::uint32_t column) const {
    return start + row * down + column * across;
  }
};

// The units of a scan that lie in a slab. They are whole rows, and are counted from 0.
struct Stretch {
  const Scan* scan = nullptr;
  std::uint32_t first = 0;  // In the whole scan.
  std::uint32_t count = 0;
  std::vector<UnitBlock> blocks;

  bool ends_scan() const { return first + count == scan->units(); }

  // The first unit after `unit` before which a restart is due. It may lie beyond the stretch.
  std::uint32_t next_restart(std::uint32_t unit) const {
    if (scan->interval == 0) return UINT32_MAX;
    return unit + scan->interval - (first + unit) % scan->interval;
  }

  // For a scan of one component.
  std::uint32_t place(std::uint32_t unit) const {
    return blocks[0].place(unit / scan->units_across, unit % scan->units_across);
  }
};

// In the order of the scans.
std::vector<Stretch> stretches_of(const SlabPlace& place);

// Workers::in_order, but with so few slabs at once that memory does not grow with the threads.
template <typename Produce, typename Consume>
void for_each_slab(std::size_t count, Workers& workers, Produce produce, Consume consume) {
  constexpr std::size_t kMostAtOnce = 8;
  for (std::size_t first = 0; first < count; first += kMostAtOnce) {
    workers.in_order(
        std::min(kMostAtOnce, count - first), [&](std::size_t i) { return produce(first + i); },
        [&](std::size_t i, auto&& result) {
          consume(first + i, std::forward<decltype(result)>(result));
        });
  }
}

}  // namespace qcodec::jpeg
