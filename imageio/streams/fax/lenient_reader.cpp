#include "imageio/streams/fax/lenient_reader.h"

#include <utility>

#include "imageio/streams/fax/lookup.h"
#include "imageio/streams/fax/reference.h"

namespace qcodec::fax {

namespace {

class LenientReader {
 public:
  LenientReader(const BitRange& code, int width) : bits_(code), end_(code.end), width_(width) {}

  LenientRow read(const Change* above) {
    RowEnd ending = above ? read_modes(above) : read_runs();
    if (ending == RowEnd::sound && a0_ != width_) ending = RowEnd::bad;
    close();
    return {std::move(changes_), ending, bits_.position()};
  }

 private:
  int last_change() const { return changes_.empty() ? 0 : changes_.back(); }

  // Empty runs could otherwise take 32 times the memory of any code.
  bool is_crowded() const {
    constexpr std::size_t kSpare = 64;
    return changes_.size() > kSpare + std::size_t{2} * width_;
  }

  bool at_eol() const { return bits_.peek(kEolZeros) == 0; }

  // False at a bit pattern that is no run's.
  bool read_run() {
    const RunLookup& lookup = kRunLookups[changes_.size() % 2];
    for (int run = kMakeUpStep; run >= kMakeUpStep;) {
      bits_.refill();
      const RunEntry entry = lookup[bits_.peek(kLongestCode)];
      if (entry.length == 0) return false;
      bits_.skip(entry.length);
      run = entry.run;
      a0_ = std::min(std::max(a0_, 0) + run, width_ + 1);
    }
    changes_.push_back(a0_);
    return true;
  }

  RowEnd read_runs() {
    while (a0_ < width_ && !is_crowded()) {
      if (!read_run()) return at_eol() ? RowEnd::early_eol : RowEnd::bad;
    }
    return RowEnd::sound;
  }

  RowEnd read_modes(const Change* above) {
    Reference reference(above);
    while (a0_ < width_ && !is_crowded()) {
      bits_.refill();
      const ModeEntry entry = kModeLookup[bits_.peek(kLongestMode)];
      if (entry.mode == Mode::eol) return stop_at_eol();
      bits_.skip(entry.length);
      if (entry.mode == Mode::extension) {
        extend_last_run();
        return RowEnd::bad;
      }
      if (entry.mode == Mode::pass) take_pass(reference);
      if (entry.mode == Mode::vertical && !take_vertical(reference, entry.shift))
        return RowEnd::bad;
      if (entry.mode == Mode::horizontal && !take_horizontal(reference)) return RowEnd::bad;
    }
    return RowEnd::sound;
  }

  bool take_vertical(Reference& reference, int shift) {
    const int a1 = reference.b1() + shift;
    if (a1 < std::max(a0_, 0)) return false;
    changes_.push_back(a0_ = a1);
    if (a0_ < width_) reference.flip(a0_);
    return true;
  }

  void take_pass(Reference& reference) {
    a0_ = reference.b2();
    if (a0_ == width_) return;
    reference.pass();
    // Until a row's first change, libtiff does not step over empty runs above.
    if (!changes_.empty()) reference.advance(a0_);
  }

  bool take_horizontal(Reference& reference) {
    for (int run = 0; run < 2; ++run) {
      if (read_run()) continue;
      if (at_eol()) bits_.skip(kEolZeros);  // libtiff overlooks this EOL.
      return false;
    }
    if (a0_ < width_) reference.advance(a0_);
    return true;
  }

  RowEnd stop_at_eol() {
    if (bits_.position() < end_) extend_last_run();
    if (at_eol()) return RowEnd::early_eol;
    bits_.skip(kEolZeros);
    return RowEnd::false_eol;
  }

  // By as many pels as lie right of a0. The other colour gets those that passes had covered.
  void extend_last_run() {
    changes_.push_back(last_change() + (width_ - std::max(a0_, 0)));
    a0_ = width_;
  }

  // Runs that end beyond the row are dropped, and whatever the others leave is white.
  void close() {
    if (a0_ > last_change()) changes_.push_back(a0_);
    while (last_change() > width_) changes_.pop_back();
    if (changes_.size() % 2 != 0) changes_.push_back(last_change());
    while (last_change() == width_) changes_.pop_back();
    changes_.insert(changes_.end(), kChangeSentinels, width_);
  }

  BitCursor bits_;
  std::uint64_t end_;
  int width_;
  int a0_ = -1;
  std::vector<Change> changes_;
};

}  // namespace

Change* LenientRow::list_visible(Change* row, int width) const {
  Change* last = row;
  for (const Change* change = changes.data(); *change < width; ++change) {
    if (last > row && last[-1] == *change) {
      --last;
    } else {
      *last++ = *change;
    }
  }
  return last;
}

LenientRow read_lenient(const BitRange& code, int width, const Change* above) {
  return LenientReader(code, width).read(above);
}

}  // namespace qcodec::fax
