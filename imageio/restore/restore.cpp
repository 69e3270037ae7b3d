#include "imageio/restore/restore.h"

#include <algorithm>
#include <cstring>

#include "container/wording.h"
#include "imageio/base/sha256.h"
#include "imageio/restore/legacy/same_image.h"
#include "imageio/restore/write_source.h"
#include "imageio/streams/bit_stream.h"

namespace qcodec {

namespace {

class HashingSink final : public ByteSink {
 public:
  explicit HashingSink(ByteSink& output) : output_(output) {}

  void write(ByteView bytes) override {
    hash_.write(bytes);
    output_.write(bytes);
  }

  Sha256 finish() { return hash_.finish(); }

 private:
  ByteSink& output_;
  Sha256Sink hash_;
};

// Restoring never reads back what it wrote.
class DiscardingStore final : public ByteStore {
 public:
  std::uint64_t size() const override { return size_; }
  void write(ByteView bytes) override { size_ += bytes.size(); }
  void write_at(std::uint64_t /*offset*/, ByteView /*bytes*/) override {}
  void clear() override { size_ = 0; }

 private:
  void read_checked(std::uint64_t /*offset*/, ByteSpan destination) const override {
    std::ranges::fill(destination, 0);
  }

  std::uint64_t size_ = 0;
};

class ComparingSink final : public ByteSink {
 public:
  explicit ComparingSink(const ByteSource& expected) : expected_(expected, {0, expected.size()}) {}

  void write(ByteView bytes) override {
    while (!bytes.empty()) {
      const ByteView piece = expected_.take(bytes.size());
      if (piece.empty() || std::memcmp(piece.data(), bytes.data(), piece.size()) != 0)
        throw_differs();
      bytes = bytes.subspan(piece.size());
    }
  }

  void finish() {
    if (!expected_.peek().empty()) throw_differs();
  }

 private:
  [[noreturn]] static void throw_differs() {
    throw_damaged("the restored file differs from the source");
  }

  PieceReader expected_;
};

void restore_same_file(const Reader& reader, ByteStore& output, Workers& workers) {
  HashingSink sink(output);
  write_source(reader, sink, workers);
  if (sink.finish() != reader.source().sha256 || output.size() != reader.source().size) {
    throw_damaged("the restored file does not match the source's SHA-256");
  }
}

void decode_pages_that_restoring_skips(const Reader& reader, Workers& workers) {
  if (can_restore(reader) && !whole_source(reader)) return;
  workers.for_each(reader.page_count(), [&](std::size_t i) { reader.decode_page(i, workers); });
}

}  // namespace

void restore(const Reader& reader, ByteStore& output, Workers& workers) {
  if (!can_restore(reader)) {
    throw Error(ErrorKind::invalid_argument, "the file holds only pels", "name a format to write");
  }
  const bool same_file = reader.source().promise == Promise::same_file;
  (same_file ? restore_same_file : legacy::restore_same_image)(reader, output, workers);
}

void verify(const Reader& reader, Workers& workers) {
  reader.check_sections();
  if (can_restore(reader)) {
    DiscardingStore nowhere;
    restore(reader, nowhere, workers);
  }
  decode_pages_that_restoring_skips(reader, workers);
}

void verify_source(const Reader& reader, const ByteSource& source, Workers& workers) {
  workers.for_each(2, [&](std::size_t task) {
    if (task == 0) return reader.check_sections();
    ComparingSink comparison(source);
    write_source(reader, comparison, workers);
    comparison.finish();
  });
  decode_pages_that_restoring_skips(reader, workers);
}

void verify_pels(const Reader& reader, const PageSource& pages, Workers& workers) {
  reader.check_sections();
  workers.for_each(pages.page_count(), [&](std::size_t number) {
    // First, because decoding takes memory beyond the page's own.
    const Page page = reader.decode_page(number, workers);
    if (page != pages.shown_page(number, workers)) throw_damaged(page_name(number) + " differs");
  });
}

}  // namespace qcodec
