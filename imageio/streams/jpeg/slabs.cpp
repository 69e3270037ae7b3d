#include "imageio/streams/jpeg/slabs.h"

#include "imageio/streams/jpeg/bands.h"

namespace qcodec::jpeg {

namespace {

std::array<std::uint16_t, 64> in_block_order(ByteView quantisers) {
  std::array<std::uint16_t, 64> values{};
  for (std::size_t k = 0; k < 64; ++k) {
    values[kNaturalOrder[k]] = quantisers.empty() ? 1
                               : quantisers.size() == 64
                                   ? quantisers[k]
                                   : quantisers[2 * k] << 8 | quantisers[2 * k + 1];
  }
  return values;
}

// `row` is that of the stretch's first unit, among the slab's rows of units.
std::vector<UnitBlock> blocks_of_unit(const Frame& frame, const Scan& scan, std::uint32_t row) {
  const bool interleaved = scan.components.size() > 1;
  std::vector<UnitBlock> blocks;
  for (int slot = 0; slot < std::ssize(scan.components); ++slot) {
    const int plane = scan.components[slot].index;
    const Component& component = frame.components[plane];
    const std::uint32_t width = frame.mcus_across * component.across;
    const std::uint32_t across = interleaved ? component.across : 1;
    const std::uint32_t down = interleaved ? component.down : 1;
    for (std::uint32_t y = 0; y < down; ++y) {
      for (std::uint32_t x = 0; x < across; ++x)
        blocks.push_back({slot, plane, (row * down + y) * width + x, across, down * width});
    }
  }
  return blocks;
}

}  // namespace

std::vector<SlabPlace> slabs_of(const Outline& outline) {
  std::vector<SlabPlace> slabs;
  for (const Frame& frame : outline.frames) {
    for (int row = 0; row < frame.mcus_down; row += frame.slab_rows)
      slabs.push_back({&frame, row, std::min(frame.slab_rows, frame.mcus_down - row)});
  }
  return slabs;
}

SlabShape shape_of(const SlabPlace& place) {
  SlabShape shape{place.frame->mcus_across, place.rows, {}};
  for (const Component& component : place.frame->components) {
    shape.components.push_back(
        {component.across, component.down, in_block_order(component.quantisers)});
  }
  return shape;
}

Slab blank_slab(SlabShape shape) {
  Slab slab{std::move(shape), {}};
  for (int i = 0; i < std::ssize(slab.shape.components); ++i) {
    const std::size_t blocks = slab.shape.blocks_across(i) * slab.shape.blocks_down(i);
    slab.planes.push_back(
        {std::vector<std::int16_t>(blocks), std::vector(blocks, BlockPlane::kFlat), {}});
  }
  return slab;
}

std::vector<Stretch> stretches_of(const SlabPlace& place) {
  std::vector<Stretch> stretches;
  for (const Scan& scan : place.frame->scans) {
    const int unit_rows = place.frame->unit_rows(scan);
    const int slab_top = (place.first_row - scan.first_row) * unit_rows;
    const int top = std::max(slab_top, 0);
    const int bottom = std::min(slab_top + place.rows * unit_rows, scan.units_down);
    if (top >= bottom) continue;
    const std::uint32_t across = scan.units_across;
    stretches.push_back({&scan, top * across, (bottom - top) * across,
                         blocks_of_unit(*place.frame, scan, top - slab_top)});
  }
  return stretches;
}

}  // namespace qcodec::jpeg
