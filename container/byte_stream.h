#pragma once

// The container's only view of the outside. Files implement these in a higher layer.

#include <algorithm>
#include <cstdint>
#include <utility>

#include "codec/bytes.h"
#include "codec/error.h"

namespace qcodec {

// Takes bytes in order.
class ByteSink {
 public:
  virtual ~ByteSink() = default;

  virtual void write(ByteView bytes) = 0;
};

// Bytes that can be read in any order, from several threads at once.
class ByteSource {
 public:
  virtual ~ByteSource() = default;

  virtual std::uint64_t size() const = 0;

  void read(std::uint64_t offset, ByteSpan destination) const {
    check_range(offset, destination.size());
    read_checked(offset, destination);
  }

  Bytes read(std::uint64_t offset, std::uint64_t count) const {
    check_range(offset, count);
    Bytes bytes(count);
    read_checked(offset, bytes);
    return bytes;
  }

  // Passes a range of any length to `take(ByteView)`, a bounded piece at a time.
  template <typename Take>
  void stream(std::uint64_t offset, std::uint64_t count, Take take) const {
    check_range(offset, count);
    Bytes buffer(std::min<std::uint64_t>(count, 1 << 18));
    for (const std::uint64_t end = offset + count; offset < end; offset += buffer.size()) {
      buffer.resize(std::min<std::uint64_t>(buffer.size(), end - offset));
      read_checked(offset, buffer);
      take(ByteView(buffer));
    }
  }

  void copy(std::uint64_t offset, std::uint64_t count, ByteSink& sink) const {
    stream(offset, count, [&](ByteView piece) { sink.write(piece); });
  }

 private:
  virtual void read_checked(std::uint64_t offset, ByteSpan destination) const = 0;

  void check_range(std::uint64_t offset, std::uint64_t count) const {
    if (offset > size() || count > size() - offset) throw_damaged("the file is cut short");
  }
};

// A sink whose bytes can be read back, overwritten and discarded: an output under construction.
class ByteStore : public ByteSource, public ByteSink {
 public:
  // Overwrites bytes that were written before.
  virtual void write_at(std::uint64_t offset, ByteView bytes) = 0;
  virtual void clear() = 0;
};

class MemorySource final : public ByteSource {
 public:
  explicit MemorySource(ByteView bytes) : bytes_(bytes) {}

  std::uint64_t size() const override { return bytes_.size(); }

 private:
  void read_checked(std::uint64_t offset, ByteSpan destination) const override {
    std::copy_n(bytes_.data() + offset, destination.size(), destination.begin());
  }

  ByteView bytes_;
};

class MemoryStore final : public ByteStore {
 public:
  std::uint64_t size() const override { return bytes_.size(); }
  void write(ByteView bytes) override { append(bytes_, bytes); }
  void write_at(std::uint64_t offset, ByteView bytes) override {
    std::ranges::copy(bytes, bytes_.data() + offset);
  }
  void clear() override { bytes_.clear(); }

  const Bytes& bytes() const { return bytes_; }
  Bytes take() { return std::move(bytes_); }

 private:
  void read_checked(std::uint64_t offset, ByteSpan destination) const override {
    std::copy_n(bytes_.data() + offset, destination.size(), destination.begin());
  }

  Bytes bytes_;
};

}  // namespace qcodec
