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
  explicit Budget(const Bounds& bounds) : bounds_(bounds), bytes_left_(bounds.total_bytes) {}

  const Bounds& bounds() const { return bounds_; }
  const std::string& excess() const { return excess_; }

  // For `count` more bytes of a stream that has then given `stream_total`.
  void spend(std::uint64_t count, std::uint64_t stream_total) {
    if (count > bytes_left_ || stream_total > bounds_.stream_bytes)
      refuse("its streams expand too far");
    bytes_left_ -= count;
  }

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
  std::string excess_;
};

}  // namespace qcodec::pdf::plugin
