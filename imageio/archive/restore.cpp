#include "imageio/archive/restore.h"

#include <algorithm>

#include "imageio/archive/formats.h"
#include "imageio/base/sha256.h"
#include "imageio/legacy/same_image.h"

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

// Otherwise the .qci holds the source whole, or only its pels.
bool restores_from_pels(const Reader& reader) {
  if (reader.page_count() == 0 || !can_restore(reader)) return false;
  return format_of(reader.source()).restore || reader.source().promise == Promise::same_image;
}

void restore_same_file(const Reader& reader, ByteStore& output, Workers& workers) {
  HashingSink sink(output);
  if (restores_from_pels(reader)) {
    format_of(reader.source()).restore(reader, sink, workers);
  } else {
    const ByteSource& whole = reader.stored_source() ? *reader.stored_source() : reader.rest();
    whole.copy(0, whole.size(), sink);
  }
  if (sink.finish() != reader.source().sha256 || output.size() != reader.source().size) {
    throw_damaged("the restored file does not match the source's SHA-256");
  }
}

}  // namespace

bool can_restore(const Reader& reader) {
  const Format format = format_of(reader.source()).id;
  return reader.source().promise == Promise::same_file || format == Format::tiff ||
         format == Format::png;
}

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
  if (!restores_from_pels(reader)) {
    workers.for_each(reader.page_count(), [&](std::size_t i) { reader.decode_page(i, workers); });
  }
}

}  // namespace qcodec
