#pragma once

// A source is a sequence of byte ranges. Each comes from a part of the .qci, such as a page, or
// else from the rest.

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <utility>
#include <vector>

#include <algorithm>
#include "container/byte_stream.h"
#include "container/workers.h"
#include "imageio/base/extent.h"

namespace qcodec {

// The ranges that one part stands for. Most of the work is done by the time that this exists.
class Ranges {
 public:
  virtual ~Ranges() = default;

  // They may lie in any order, and be empty.
  virtual std::size_t count() const = 0;
  virtual Extent extent(std::size_t index) const = 0;

  // Is called for one range at a time, in the order of the source.
  virtual void write(std::size_t index, ByteSink& sink, Workers& workers) const = 0;
};

// Ranges whose bytes are at hand.
class HeldRanges final : public Ranges {
 public:
  void add(std::uint64_t offset, Bytes bytes) { held_.emplace_back(offset, std::move(bytes)); }

  std::size_t count() const override { return held_.size(); }
  Extent extent(std::size_t index) const override {
    return {held_[index].first, held_[index].second.size()};
  }
  void write(std::size_t index, ByteSink& sink, Workers& /*workers*/) const override {
    sink.write(held_[index].second);
  }

 private:
  std::vector<std::pair<std::uint64_t, Bytes>> held_;
};

inline void write_zeros(std::uint64_t count, ByteSink& sink) {
  const Bytes zeros(std::min<std::uint64_t>(count, 1 << 16));
  for (; count > zeros.size(); count -= zeros.size()) sink.write(zeros);
  sink.write(ByteView(zeros).first(count));
}

struct Part {
  std::uint64_t start = 0;  // None of its ranges begins before this.
  std::function<std::unique_ptr<Ranges>(Workers&)> make;
};

// The bytes that no part stands for, in order.
class Rest {
 public:
  virtual ~Rest() = default;

  // Writes the next `count` of them.
  virtual void copy(std::uint64_t count, ByteSink& sink, Workers& workers) = 0;

  // Throws if any are left.
  virtual void finish() = 0;
};

}  // namespace qcodec
