#pragma once

#include <cstddef>
#include <deque>
#include <functional>
#include <mutex>
#include <utility>
#include <vector>

#include "container/byte_stream.h"
#include "container/section.h"

namespace qcodec {

// The rest of a source, unpacked from its sections as it is read.
class RestSource final : public ByteSource {
 public:
  // Gives a piece at its full size.
  using Unpack = std::function<Bytes(std::size_t number, std::size_t size)>;

  RestSource(std::uint64_t size, Unpack unpack) : size_(size), unpack_(std::move(unpack)) {}

  // Reading throws at a piece that is damaged.
  RestSource(const ByteSource& file, std::vector<Section> pieces, std::uint64_t size);

  std::uint64_t size() const override { return size_; }

 private:
  void read_checked(std::uint64_t offset, ByteSpan destination) const override;
  const Bytes& piece(std::size_t number) const;

  std::uint64_t size_;
  Unpack unpack_;
  mutable std::mutex mutex_;
  mutable std::deque<std::pair<std::size_t, Bytes>> recent_;  // By number, oldest first.
};

}  // namespace qcodec
