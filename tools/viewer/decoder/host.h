#pragma once

// The worker that runs this module, as the module sees it. imports.js has the other side.

#include <cstdint>
#include <string_view>

#include "container/byte_stream.h"

namespace qcodec::viewer {

// Hands over bytes, which go with the next reply.
void give(ByteView bytes);

void reply(std::string_view json);

// The values are those of STAGES in worker/library.js.
enum class Stage { decoding, restoring, mending };

// A share of 0 says that it is unknown.
void report(Stage stage, double share = 0);

// The .qci.
class BrowserFile final : public ByteSource {
 public:
  explicit BrowserFile(std::uint64_t size) : size_(size) {}

  std::uint64_t size() const override { return size_; }

  // A stripe is read just before it is decoded, so the bytes read from now on tell the progress.
  void expect(std::uint64_t bytes) {
    expected_ = bytes;
    read_ = 0;
  }

 private:
  void read_checked(std::uint64_t offset, ByteSpan destination) const override;

  std::uint64_t size_;
  std::uint64_t expected_ = 0;
  mutable std::uint64_t read_ = 0;
};

// Gives a source away as it is written, so that it need not fit the module's memory.
class GivenSource final : public ByteStore {
 public:
  explicit GivenSource(std::uint64_t final_size) : final_size_(final_size) { clear(); }

  std::uint64_t size() const override { return size_; }
  void write(ByteView bytes) override;
  void write_at(std::uint64_t offset, ByteView bytes) override;
  void clear() final;
  void flush();

 private:
  void read_checked(std::uint64_t offset, ByteSpan destination) const override;

  std::uint64_t final_size_;
  std::uint64_t size_ = 0;
  Bytes waiting_;
};

}  // namespace qcodec::viewer
