#pragma once

#include <algorithm>
#include <cstdint>
#include <stdexcept>
#include <string>

#include "imageio/pdf/plugin_interface.h"

namespace qcodec::pdf::plugin {

// Counts the work that a file causes. qpdf turns exceptions into warnings and goes on, so the first
// excess is also remembered.
class Budget {
 public:
  // What qpdf keeps for a token that it has parsed, or for an entry of the cross-references.
  static constexpr std::uint64_t kTokenBytes = 256;

  explicit Budget(const Bounds& bounds) : bounds_(bounds), bytes_left_(bounds.total_bytes) {}

  const Bounds& bounds() const { return bounds_; }
  const std::string& excess() const { return excess_; }

  // For `count` more bytes of a stream that has then given `stream_total`.
  void spend(std::uint64_t count, std::uint64_t stream_total) {
    if (count > bytes_left_ || stream_total > bounds_.stream_bytes)
      refuse("its streams expand too far");
    bytes_left_ -= count;
  }

  // Once there has been too much, nothing more is allowed.
  void allocate(std::uint64_t bytes) {
    memory_ += bytes;
    is_out_of_memory_ |= memory_ > bounds_.memory;
    if (is_out_of_memory_) refuse("parsing it would take more memory than `max_memory` allows");
  }

  void release(std::uint64_t bytes) { memory_ -= std::min(memory_, bytes); }
  bool is_out_of_memory() const { return is_out_of_memory_; }

  void note(const std::string& excess) {
    if (excess_.empty()) excess_ = excess;
  }

  [[noreturn]] void refuse(const std::string& excess) {
    note(excess);
    throw std::runtime_error(excess);
  }

 private:
  Bounds bounds_;
  std::uint64_t bytes_left_;
  std::uint64_t memory_ = 0;
  bool is_out_of_memory_ = false;
  std::string excess_;
};

}  // namespace qcodec::pdf::plugin
