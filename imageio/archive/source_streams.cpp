#include "imageio/archive/source_streams.h"

#include <algorithm>
#include <mutex>

#include "container/streams/primed_bytes.h"
#include "container/streams/stream_writer.h"
#include "container/wording.h"
#include "imageio/base/page_notices.h"
#include "imageio/base/sha256.h"

namespace qcodec {

namespace {

// Streams up to this size are coded beside each other, and held until their turn.
constexpr std::uint64_t kLongestHeldStream = 1 << 22;

struct PlannedStream {
  SourceStream stream;
  std::vector<std::uint64_t> offsets;  // Wherever the source has these bytes.

  bool is_short() const { return stream.extent.size <= kLongestHeldStream; }
};

// In the order of the source, without those that overlap a page or one another.
std::vector<SourceStream> free_streams(std::vector<SourceStream> streams, std::vector<Extent> taken,
                                       std::uint64_t source_size) {
  const std::vector<Extent> gaps = gaps_between(std::move(taken), source_size);
  std::ranges::stable_sort(streams, {}, [](const SourceStream& one) { return one.extent.offset; });
  std::vector<SourceStream> free;
  for (SourceStream& stream : streams) {
    const Extent extent = stream.extent;
    const auto gap = std::ranges::upper_bound(gaps, extent.offset, {}, &Extent::end);
    if (gap != gaps.end() && gap->offset <= extent.offset && extent.end() <= gap->end() &&
        (free.empty() || free.back().extent.end() <= extent.offset)) {
      free.push_back(std::move(stream));
    }
  }
  return free;
}

// A logo may be there once for every page. It is coded once.
std::vector<PlannedStream> join_repeats(const ByteSource& source,
                                        std::vector<SourceStream> streams) {
  std::map<std::uint64_t, std::size_t> of_size;
  for (const SourceStream& stream : streams) ++of_size[stream.extent.size];
  std::map<Sha256, std::size_t> firsts;
  std::vector<PlannedStream> planned;
  for (SourceStream& stream : streams) {
    const Extent extent = stream.extent;
    std::size_t index = planned.size();
    if (!stream.page && of_size[extent.size] > 1) {
      Sha256Sink hash;
      source.copy(extent.offset, extent.size, hash);
      index = firsts.try_emplace(hash.finish(), index).first->second;
    }
    if (index == planned.size()) planned.push_back({std::move(stream), {}});
    planned[index].offsets.push_back(extent.offset);
  }
  return planned;
}

class HeldStream final : public StreamSink {
 public:
  void begin_stream(const StreamInfo& info, ByteView description) override {
    info_ = info;
    description_.assign(description.begin(), description.end());
  }

  void add_part(ByteView part) override { parts_.emplace_back(part.begin(), part.end()); }

  bool gains() const {
    std::uint64_t size = pack_primed(description_, {}, false).size();
    for (const Bytes& part : parts_) size += part.size();
    return size < info_.size;
  }

  void pass_on(StreamSink& sink) const {
    sink.begin_stream(info_, description_);
    for (const Bytes& part : parts_) sink.add_part(part);
  }

 private:
  StreamInfo info_;
  Bytes description_;
  std::vector<Bytes> parts_;
};

// Counts the file's pels as each stream's header tells them.
class PelCounter {
 public:
  PelCounter(const PageSource& pages, const Limits& limits) : limits_(limits) {
    for (std::size_t page = 0; page < pages.page_count(); ++page) {
      const RasterShape shape = pages.info(page).shape;
      if (shape.bytes() <= limits.max_page_bytes) pels_ += shape.pels();
    }
  }

  void add(std::uint64_t pels) {
    const std::scoped_lock lock(mutex_);
    limits_.check_pels_together(pels_, pels);
    pels_ += pels;
  }

 private:
  const Limits& limits_;
  std::mutex mutex_;
  std::uint64_t pels_ = 0;
};

// Tells a stream's header where it belongs.
class PlacingSink final : public StreamSink {
 public:
  PlacingSink(const PlannedStream& plan, PelCounter& pels, StreamSink& sink)
      : plan_(plan), pels_(pels), sink_(sink) {}

  void begin_stream(const StreamInfo& info, ByteView description) override {
    if (!plan_.stream.page) pels_.add(info.pels);
    StreamInfo placed = info;
    placed.offsets = plan_.offsets;
    placed.page = plan_.stream.page ? *plan_.stream.page + 1 : 0;
    sink_.begin_stream(placed, description);
  }

  void add_part(ByteView part) override { sink_.add_part(part); }

 private:
  const PlannedStream& plan_;
  PelCounter& pels_;
  StreamSink& sink_;
};

class StreamCoder {
 public:
  StreamCoder(const ImageFile& file, const EncodeOptions& options, Writer& writer, Workers& workers)
      : options_(options),
        workers_(workers),
        pels_(file, options.limits),
        sections_([&writer](ByteView section) { writer.add_tail_section(section); },
                  options.coding.best) {}

  CodedStreams code(std::span<const PlannedStream> plans) {
    while (!plans.empty()) {
      const std::size_t count =
          std::ranges::find(plans, false, &PlannedStream::is_short) - plans.begin();
      if (count == 0) note(plans[0], encode(plans[0], sections_));
      code_short(plans.first(count));
      plans = plans.subspan(std::max<std::size_t>(count, 1));
    }
    sections_.finish();
    result_.notices = damaged_pages_.lines();
    if (damaged_ > 0)
      result_.notices.push_back(images_are(damaged_) + " damaged; " + std::string(kOfDamage));
    for (const auto& [obstacle, count] : carried_)
      result_.notices.push_back(images_are(count) + " carried as bytes (" + obstacle + ")");
    return std::move(result_);
  }

 private:
  static constexpr std::string_view kOfDamage = "the sound part is coded, and the rest carried";

  static std::string images_are(std::size_t count) {
    return counted(count, "JPEG image") + (count == 1 ? " is" : " are");
  }

  StreamOutcome encode(const PlannedStream& plan, StreamSink& sink) {
    PlacingSink placing(plan, pels_, sink);
    return plan.stream.encode(options_.coding, placing, workers_);
  }

  void code_short(std::span<const PlannedStream> plans) {
    workers_.in_order(
        plans.size(),
        [&](std::size_t i) {
          HeldStream held;
          StreamOutcome outcome = encode(plans[i], held);
          if (outcome.size > 0 && !held.gains()) outcome = {};
          return std::pair(std::move(outcome), std::move(held));
        },
        [&](std::size_t i, const std::pair<StreamOutcome, HeldStream>& coded) {
          if (coded.first.size > 0) coded.second.pass_on(sections_);
          note(plans[i], coded.first);
        });
  }

  void note(const PlannedStream& plan, const StreamOutcome& outcome) {
    for (const std::uint64_t offset : plan.offsets)
      add_extent(result_.replaced, {offset, outcome.size});
    if (!plan.stream.page) {
      if (outcome.is_damaged) damaged_ += plan.offsets.size();
      if (!outcome.obstacle.empty()) carried_[outcome.obstacle] += plan.offsets.size();
      return;
    }
    const std::size_t page = *plan.stream.page;
    const Verdict otherwise = outcome.obstacle.empty() ? Verdict::no_gain : Verdict::unfit;
    PageVerdict& verdict =
        result_.verdicts.try_emplace(page, PageVerdict{otherwise, outcome.obstacle}).first->second;
    if (outcome.size == 0) return;
    verdict = {Verdict::streamed};
    if (outcome.is_damaged)
      damaged_pages_.add(page, "its JPEG data is cut short or damaged; " + std::string(kOfDamage));
    if (!outcome.obstacle.empty())
      damaged_pages_.add(page, "some strips are carried as bytes (" + outcome.obstacle + ")");
  }

  const EncodeOptions& options_;
  Workers& workers_;
  PelCounter pels_;
  StreamWriter sections_;
  CodedStreams result_;
  PageNotices damaged_pages_;
  std::size_t damaged_ = 0;  // These two are of streams that are no page's.
  std::map<std::string, std::size_t> carried_;
};

}  // namespace

CodedStreams add_streams(const ByteSource& source, const ImageFile& file, std::vector<Extent> taken,
                         const EncodeOptions& options, Writer& writer, Workers& workers) {
  std::vector<SourceStream> streams = file.streams();
  if (streams.empty()) return {};
  const std::vector<PlannedStream> plans =
      join_repeats(source, free_streams(std::move(streams), std::move(taken), source.size()));
  return StreamCoder(file, options, writer, workers).code(plans);
}

}  // namespace qcodec
