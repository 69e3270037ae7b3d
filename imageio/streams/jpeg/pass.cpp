#include "imageio/streams/jpeg/pass.h"

#include <algorithm>
#include <bit>

#include "codec/fields.h"
#include "imageio/streams/jpeg/bands.h"

namespace qcodec::jpeg {

namespace {

// A number from `base` to `max`, as its distance from `base`.
template <typename Fields>
void transfer_step(Fields& fields, FieldsOf<Fields, std::uint32_t>& value, std::uint32_t base,
                   std::uint32_t max) {
  std::uint32_t step = value - base;
  fields.number(step, 0, max - base, "the place of an oddity");
  if constexpr (Fields::kReading) value = base + step;
}

template <typename Fields>
void transfer_start(Fields& fields, FieldsOf<Fields, ScanPass>& pass, const Scan& scan) {
  fields.number(pass.offset, 0, scan.size, "a pass's offset");
  fields.number(pass.begun, 1, UINT8_MAX, "a pass's first bits");
  for (std::size_t slot = 0; scan.uses_dc_tables() && slot < scan.components.size(); ++slot) {
    int raised = pass.last_dc[slot] + kMaxDc;
    fields.number(raised, 0, 2 * kMaxDc, "a DC value");
    if constexpr (Fields::kReading) pass.last_dc[slot] = raised - kMaxDc;
  }
  if (scan.has_runs()) fields.number(pass.blocks_left_of_run, 0, kLongestRun, "a run");
}

template <typename Fields>
void transfer(Fields& fields, FieldsOf<Fields, ScanPass>& pass, const Stretch& stretch) {
  if (stretch.first > 0) transfer_start(fields, pass, *stretch.scan);

  std::uint32_t unit = 0;
  fields.count(pass.joints, UINT32_MAX, "the number of joints");
  for (auto& joint : pass.joints) {
    transfer_step(fields, joint.unit, unit, stretch.count);
    fields.number(joint.padding, 0, Joint::kOnes, "padding");
    fields.sized(joint.bytes, "a joint");
    fields.number(joint.skipped, 0, stretch.count - joint.unit, "skipped units");
    unit = joint.unit + joint.skipped;
  }

  const std::uint32_t blocks = stretch.count * stretch.blocks.size();
  std::uint32_t block = 0;
  fields.count(pass.needless_zeros, blocks, "the number of needless zeros");
  for (auto& zeros : pass.needless_zeros) {
    transfer_step(fields, zeros.block, block, blocks);
    fields.number(zeros.most, 0, NeedlessZeros::kAll, "needless zeros");
    block = zeros.block;
  }

  if (!stretch.scan->has_runs()) return;
  block = 0;
  fields.number(pass.longest_run, 1, kLongestRun, "a run");
  fields.count(pass.odd_runs, blocks, "the number of odd runs");
  for (auto& run : pass.odd_runs) {
    transfer_step(fields, run.block, block, blocks);
    fields.number(run.length, 1, kLongestRun, "a run");
    block = run.block;
  }
}

}  // namespace

std::uint32_t usual_run(const Stretch& stretch, const BlockPlane& plane, std::uint32_t block,
                        std::uint32_t longest) {
  constexpr int kMostCorrections = 937;  // libjpeg holds these bits back until the run ends.
  const Scan& scan = *stretch.scan;
  const Mask band = places(scan.band_first, scan.band_last);
  const std::uint32_t end = std::min({block + longest, stretch.count, stretch.next_restart(block)});
  int corrections = 0;
  std::uint32_t next = block;
  for (; next < end && corrections <= kMostCorrections; ++next) {
    const std::uint32_t place = plane.place[stretch.place(next)];
    if (place == BlockPlane::kFlat) continue;
    const Block& values = plane.busy[place];
    const Mask known = scan.kind == ScanKind::refine_ac ? reaching(values, scan.shift + 1) : 0;
    const Mask fresh = reaching(values, scan.shift) & ~known & band;
    if (fresh != 0 && next > block) break;
    corrections += std::popcount(known & band & places_from(std::bit_width(fresh)));
  }
  return next - block;
}

Bytes write_passes(const std::vector<ScanPass>& passes, const std::vector<Stretch>& stretches) {
  FieldWriter fields;
  for (std::size_t i = 0; i < passes.size(); ++i) transfer(fields, passes[i], stretches[i]);
  return fields.take();
}

std::vector<ScanPass> read_passes(ByteView bytes, const std::vector<Stretch>& stretches) {
  FieldReader fields(bytes);
  std::vector<ScanPass> passes(stretches.size());
  for (std::size_t i = 0; i < passes.size(); ++i) transfer(fields, passes[i], stretches[i]);
  fields.finish("a slab's passes");
  return passes;
}

}  // namespace qcodec::jpeg
