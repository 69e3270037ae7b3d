#include "imageio/jpeg/parser/scan_reader.h"

#include <algorithm>
#include <utility>

namespace qcodec::jpeg {

namespace {

// A block's code has at most 64 symbols of 31 bits, and stuffing can double that.
constexpr std::size_t kMostUnitBytes = kMaxBlocksInMcu * 512 + 16;

}  // namespace

ScanReader::ScanReader(const ByteSource& file, std::uint64_t start, const Scan& scan)
    : file_(file),
      scan_(scan),
      code_{start + scan.offset, scan.size},
      window_(file, code_),
      cursor_{window_.from(code_.offset, kMostUnitBytes).data()},
      decoder_(scan),
      retries_left_(16 + scan.size / 1024) {}

std::uint64_t ScanReader::position() const {
  const std::uint8_t* const byte = cursor_.first_untouched();
  return window_.offset_of(cursor_.held % 8 == 0 ? byte : BitCursor::before(byte));
}

ScanPass ScanReader::read(const Stretch& stretch, Slab& slab) {
  stretch_ = &stretch;
  pass_ = {};
  pass_.offset = position() - code_.offset;
  if (const int left = cursor_.held % 8)
    pass_.begun = (0x100 | *BitCursor::before(cursor_.first_untouched())) >> left;
  decoder_.start(stretch, slab, pass_);
  last_joint_.reset();
  last_is_implied_ = false;

  unit_ = 0;
  if (resumed_ > stretch.first) join(first_untouched(), resumed_ - stretch.first);
  while (unit_ < stretch.count) {
    const std::uint32_t in_scan = stretch.first + unit_;
    if (scan_.interval > 0 && in_scan == resumed_ + scan_.interval) {
      restart(0);
    } else {
      read_units(std::min(stretch.count, stretch.next_restart(unit_)));
    }
  }
  if (stretch.ends_scan()) join(code_.end(), 0);
  decoder_.finish();
  return std::move(pass_);
}

// Stops early where the window must move, or at a fault.
void ScanReader::read_units(std::uint32_t end) {
  const std::uint64_t offset = window_.offset_of(cursor_.next);
  const ByteView view = window_.from(offset, kMostUnitBytes);
  const bool sees_end = offset + view.size() == code_.end();
  cursor_.next = view.data();
  if (!decoder_.decode(cursor_, unit_, end,
                       view.data() + view.size() - (sees_end ? 0 : kMostUnitBytes))) {
    get_past_fault();
  }
}

// Leaves the cursor valid, although the window may move.
std::uint64_t ScanReader::find_marker(const std::uint8_t* from, bool (*test)(std::uint8_t)) {
  const std::uint64_t here = window_.offset_of(cursor_.next);
  const std::uint64_t marker = window_.find_marker(window_.offset_of(from), test);
  cursor_.next = window_.from(here, 0).data();
  return marker;
}

// Goes on after the next restart marker, whatever its number.
void ScanReader::restart(std::uint32_t skipped) {
  const std::uint64_t marker = find_marker(cursor_.next, is_restart);
  if (marker == code_.end()) return give_up();
  join(marker + 2, skipped);
}

void ScanReader::get_past_fault() {
  is_damaged_ = true;
  if (scan_.interval > 0) {
    const std::uint32_t next = stretch_->next_restart(unit_);
    return stretch_->first + next < scan_.units() ? restart(next - unit_) : give_up();
  }
  if (scan_.kind != ScanKind::sequential || retries_left_ == 0) return give_up();

  // Huffman code soon falls into step again, wherever it is taken up. The blocks may then be out of
  // place, which hardly matters to a model.
  --retries_left_;
  const std::uint8_t* last = std::max(decoder_.fault() - 1, cursor_.first_untouched());
  const std::uint64_t resume =
      *last == 0xFF ? find_marker(last, [](std::uint8_t next) { return next != 0xFF; }) + 2
                    : window_.offset_of(last) + 1;
  return resume < code_.end() ? join(resume, 0) : give_up();
}

void ScanReader::give_up() {
  is_damaged_ = true;
  join(code_.end(), scan_.units() - stretch_->first - unit_);
}

// Ends the code where the cursor is, and takes it up at `resume` in the file, `skipped` units on.
void ScanReader::join(std::uint64_t resume, std::uint32_t skipped) {
  const int left = cursor_.held % 8;
  const std::uint64_t offset = first_untouched();
  const std::uint8_t bits = cursor_.take(left);
  const std::uint8_t before = last_joint_ ? last_joint_->padding : Joint::kOnes;
  const int mask = (1 << left) - 1;
  const std::uint8_t padding = bits == (before & mask) ? before
                               : bits == mask          ? Joint::kOnes
                                                       : bits;
  const ByteView near = window_.from(offset, 2);
  record({unit_, padding,
          resume - offset <= near.size() ? Bytes(near.data(), near.data() + (resume - offset))
                                         : file_.read(offset, resume - offset),
          std::min(skipped, stretch_->count - unit_)});
  resumed_ = stretch_->first + unit_ + skipped;
  unit_ += last_joint_->skipped;
  cursor_ = {window_.from(resume, 0).data()};
  decoder_.restart();
}

void ScanReader::record(Joint joint) {
  bool is_implied = false;
  if (last_is_implied_ && last_joint_->unit == joint.unit) {
    // Or a writer would take the new one to stand in its place.
    pass_.joints.push_back(*last_joint_);
  } else if (last_joint_ && scan_.interval > 0 && joint.unit < stretch_->count) {
    last_joint_->advance(scan_.interval);
    is_implied = joint == *last_joint_;
  }
  if (!is_implied) pass_.joints.push_back(joint);
  last_is_implied_ = is_implied;
  last_joint_ = std::move(joint);
}

}  // namespace qcodec::jpeg
