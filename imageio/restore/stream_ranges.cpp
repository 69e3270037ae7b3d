#include "imageio/restore/stream_ranges.h"

#include <algorithm>
#include <deque>
#include <mutex>
#include <optional>

#include "imageio/base/recipe.h"
#include "imageio/streams/jpeg/stream.h"

namespace qcodec {

namespace {

Bytes restore_stream(const StreamTable& streams, const StreamSummary& stream, Workers& workers) {
  MemoryStore bytes;
  jpeg::write_stream(streams, stream, bytes, workers);
  return bytes.take();
}

// Short streams are restored beside each other. A long one is restored as it is written, so that
// it is never held whole; its own slabs then keep the threads busy.
class StreamRanges final : public Ranges {
 public:
  StreamRanges(const StreamTable& streams, StreamSummary stream, Workers& workers)
      : streams_(streams), stream_(std::move(stream)) {
    constexpr std::uint64_t kLongestHeld = 1 << 22;
    if (stream_.info.size <= kLongestHeld) held_ = restore_stream(streams, stream_, workers);
  }

  std::size_t count() const override { return stream_.info.offsets.size(); }

  Extent extent(std::size_t index) const override {
    return {stream_.info.offsets[index], stream_.info.size};
  }

  void write(std::size_t /*index*/, ByteSink& sink, Workers& workers) const override {
    if (held_) return sink.write(*held_);
    jpeg::write_stream(streams_, stream_, sink, workers);
  }

 private:
  const StreamTable& streams_;
  StreamSummary stream_;
  std::optional<Bytes> held_;
};

class StreamOverlay final : public ByteSource {
 public:
  StreamOverlay(std::unique_ptr<ByteSource> source, std::vector<StreamSummary> streams,
                StreamFetcher fetch)
      : source_(std::move(source)), streams_(std::move(streams)), fetch_(std::move(fetch)) {
    std::ranges::sort(streams_, {}, end_of);
  }

  std::uint64_t size() const override { return source_->size(); }

 private:
  // With a lock of its own, so that several threads can fetch a page each.
  struct Fetched {
    std::size_t number = 0;
    std::mutex mutex;
    Bytes bytes;
  };

  static std::uint64_t end_of(const StreamSummary& stream) {
    return stream.info.offsets[0] + stream.info.size;
  }

  void read_checked(std::uint64_t offset, ByteSpan destination) const override {
    source_->read(offset, destination);
    const std::uint64_t end = offset + destination.size();
    for (auto stream = std::ranges::upper_bound(streams_, offset, {}, end_of);
         stream != streams_.end() && stream->info.offsets[0] < end; ++stream) {
      const std::shared_ptr<Fetched> fetched = slot_for(stream->number);
      const std::scoped_lock lock(fetched->mutex);
      if (fetched->bytes.empty()) fetched->bytes = fetch_(*stream);
      const std::uint64_t first = std::max(offset, stream->info.offsets[0]);
      MemorySource(fetched->bytes)
          .read(first - stream->info.offsets[0],
                destination.subspan(first - offset, std::min(end, end_of(*stream)) - first));
    }
  }

  std::shared_ptr<Fetched> slot_for(std::size_t number) const {
    constexpr std::size_t kMostKept = 16;
    const std::scoped_lock lock(mutex_);
    for (const std::shared_ptr<Fetched>& fetched : recent_) {
      if (fetched->number == number) return fetched;
    }
    if (recent_.size() == kMostKept) recent_.pop_front();
    recent_.push_back(std::make_shared<Fetched>());
    recent_.back()->number = number;
    return recent_.back();
  }

  std::unique_ptr<ByteSource> source_;
  std::vector<StreamSummary> streams_;
  StreamFetcher fetch_;
  mutable std::mutex mutex_;
  mutable std::deque<std::shared_ptr<Fetched>> recent_;
};

void check_stream_pels(const Reader& qci, const std::vector<StreamSummary>& streams) {
  std::uint64_t pels = 0;
  const auto add = [&](std::uint64_t more) {
    qci.limits().check_pels_together(pels, more);
    pels += more;
  };
  for (const StreamSummary& stream : streams) add(stream.info.pels);
  for (std::size_t page = 0; page < qci.page_count(); ++page) {
    const PageInfo info = qci.summary(page).info;
    if (!info.is_carried()) add(info.shape.pels());
  }
}

}  // namespace

std::vector<Part> stream_parts(const Reader& qci) {
  const std::vector<StreamSummary> streams = qci.streams().list();
  if (!streams.empty()) check_stream_pels(qci, streams);
  std::vector<Part> parts;
  parts.reserve(streams.size());
  for (const StreamSummary& stream : streams) {
    parts.push_back({std::ranges::min(stream.info.offsets), [&qci, stream](Workers& workers) {
                       return std::make_unique<StreamRanges>(qci.streams(), stream, workers);
                     }});
  }
  return parts;
}

std::vector<Extent> stream_extents(const Reader& qci) {
  std::vector<Extent> extents;
  for (const StreamSummary& stream : qci.streams().list()) {
    for (const std::uint64_t offset : stream.info.offsets) {
      extents.push_back({offset, stream.info.size});
      if (!extents.back().within(qci.source().size)) throw_misfit();
    }
  }
  return extents;
}

std::unique_ptr<ByteSource> with_page_streams(std::unique_ptr<ByteSource> source, const Reader& qci,
                                              StreamFetcher fetch) {
  std::vector<StreamSummary> streams = qci.streams().list();
  std::erase_if(streams, [](const StreamSummary& stream) { return stream.info.page == 0; });
  if (streams.empty()) return source;
  if (!fetch) {
    fetch = [&qci](const StreamSummary& stream) {
      const Limits& limits = qci.limits();
      if (stream.info.size > limits.max_recipe_bytes()) limits.check_page_bytes(stream.info.size);
      Workers one_thread;
      return restore_stream(qci.streams(), stream, one_thread);
    };
  }
  return std::make_unique<StreamOverlay>(std::move(source), std::move(streams), std::move(fetch));
}

}  // namespace qcodec
