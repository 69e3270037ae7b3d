#pragma once

#include <cstdint>
#include <optional>

#include "imageio/jpeg/parser/unit_decoder.h"
#include "imageio/jpeg/parser/window.h"

namespace qcodec::jpeg {

// Reads a scan a stretch at a time. It takes any bytes: what is not sound code goes into joints.
class ScanReader {
 public:
  // The scan's offset counts from `start` in the file.
  ScanReader(const ByteSource& file, std::uint64_t start, const Scan& scan);

  // The stretches must come in order.
  ScanPass read(const Stretch& stretch, Slab& slab);

  // In the file, of the first byte that the stretches so far have not ended.
  std::uint64_t position() const;

  // Whether any unit has had no sound code.
  bool is_damaged() const { return is_damaged_; }

 private:
  void read_units(std::uint32_t end);
  std::uint64_t find_marker(const std::uint8_t* from, bool (*test)(std::uint8_t));
  void restart(std::uint32_t skipped);
  void get_past_fault();
  void give_up();
  void join(std::uint64_t resume, std::uint32_t skipped);
  void record(Joint joint);
  std::uint64_t first_untouched() const { return window_.offset_of(cursor_.first_untouched()); }

  const ByteSource& file_;
  const Scan& scan_;
  Extent code_;
  Window window_;
  BitCursor cursor_;
  UnitDecoder decoder_;
  std::uint32_t resumed_ = 0;  // The unit of the scan that follows the last joint.
  std::uint64_t retries_left_;
  bool is_damaged_ = false;

  // Of the stretch that is being read.
  const Stretch* stretch_ = nullptr;
  ScanPass pass_;
  std::uint32_t unit_ = 0;
  std::optional<Joint> last_joint_;
  bool last_is_implied_ = false;
};

}  // namespace qcodec::jpeg
