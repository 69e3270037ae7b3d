#include "imageio/archive/restore.h"

#include <algorithm>

#include "imageio/base/format.h"
#include "imageio/base/sha256.h"
#include "imageio/png/writer.h"
#include "imageio/streams/rest_view.h"
#include "imageio/streams/restore_strips.h"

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

Format format_of(const Reader& reader) { return static_cast<Format>(reader.source().format); }

// Otherwise the .qci holds the source whole, or only its pels.
bool restores_from_pels(const Reader& reader) {
  if (reader.page_count() == 0 || !is_native(format_of(reader))) return false;
  return format_of(reader) != Format::png || reader.source().promise == Promise::same_image;
}

void copy(const ByteSource& source, Extent extent, ByteSink& sink) {
  source.stream(extent.offset, extent.size, [&](ByteView piece) { sink.write(piece); });
}

void restore_same_file(const Reader& reader, ByteStore& output, Workers& workers,
                       const Limits& limits) {
  HashingSink sink(output);
  if (restores_from_pels(reader)) {
    merge_strips(reader, sink, workers, limits);
  } else {
    const ByteSource& whole = reader.stored_source() ? *reader.stored_source() : reader.rest();
    copy(whole, {0, whole.size()}, sink);
  }
  if (sink.finish() != reader.source().sha256 || output.size() != reader.source().size) {
    throw_damaged("the restored file does not match the source's SHA-256");
  }
}

// Returns the hash of the rest.
Sha256 lay_out_rest(const Reader& reader, ByteStore& output) {
  const RestView view(reader);
  HashingSink rest(output);
  for (const Extent& place : view.places()) {
    copy(view, {output.size(), place.offset - output.size()}, output);
    copy(view, place, rest);
  }
  copy(view, {output.size(), view.size() - output.size()}, output);
  return rest.finish();
}

void restore_same_image(const Reader& reader, ByteStore& output, Workers& workers,
                        const Limits& limits) {
  const bool is_png = format_of(reader) == Format::png;
  if (reader.page_count() == 0 || (is_png && reader.page_count() > 1)) {
    throw_damaged("the number of pages does not fit the source");
  }
  const Sha256 hash = is_png ? sha256(reader.rest()) : lay_out_rest(reader, output);
  if (hash != reader.source().rest_sha256) {
    throw_damaged("the source's metadata does not match its SHA-256");
  }
  if (is_png) {
    png::restore(reader.decode_page(0, workers), reader.recipe(0), reader.rest(), output);
  } else {
    place_strips(reader, output, workers, limits);
  }
}

}  // namespace

bool can_restore(const Reader& reader) {
  const Format format = format_of(reader);
  return is_native(format) ||
         (format != Format::pels && reader.source().promise == Promise::same_file);
}

void restore(const Reader& reader, ByteStore& output, Workers& workers, const Limits& limits) {
  if (!can_restore(reader)) {
    throw Error(ErrorKind::invalid_argument, "the file holds only pels; name a format to write");
  }
  if (reader.source().promise == Promise::same_file) {
    restore_same_file(reader, output, workers, limits);
  } else {
    restore_same_image(reader, output, workers, limits);
  }
}

void verify(const Reader& reader, Workers& workers, const Limits& limits) {
  reader.check_sections();
  if (can_restore(reader)) {
    DiscardingStore nowhere;
    restore(reader, nowhere, workers, limits);
  }
  if (!restores_from_pels(reader)) {
    workers.for_each(reader.page_count(), [&](std::size_t i) { reader.decode_page(i, workers); });
  }
}

}  // namespace qcodec
