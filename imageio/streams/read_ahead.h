#pragma once

#include <algorithm>
#include <cstdint>

#include "container/byte_stream.h"

namespace qcodec {

// Serves small reads that follow one another from a buffer. A page may have thousands of strips,
// and a system call for each takes longer than copying them. For one thread only.
class ReadAhead final : public ByteSource {
 public:
  explicit ReadAhead(const ByteSource& source) : source_(source) {}

  std::uint64_t size() const override { return source_.size(); }

 private:
  static constexpr std::uint64_t kBufferSize = 1 << 17;
  static constexpr std::uint64_t kLargestGap = 16;  // Strips may be aligned.

  void read_checked(std::uint64_t offset, ByteSpan destination) const override {
    const std::uint64_t end = offset + destination.size();
    const bool follows = offset - last_end_ <= kLargestGap;
    last_end_ = end;
    if (offset < start_ || end > start_ + buffer_.size()) {
      if (!follows || destination.size() > kBufferSize / 4)
        return source_.read(offset, destination);
      start_ = offset;
      buffer_.resize(std::min(kBufferSize, size() - offset));
      source_.read(offset, buffer_);
    }
    std::copy_n(buffer_.data() + (offset - start_), destination.size(), destination.begin());
  }

  const ByteSource& source_;
  mutable Bytes buffer_;
  mutable std::uint64_t start_ = 0;
  mutable std::uint64_t last_end_ = 0;
};

}  // namespace qcodec
