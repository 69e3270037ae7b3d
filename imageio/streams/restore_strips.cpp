#include "imageio/streams/restore_strips.h"

#include <algorithm>
#include <map>
#include <memory>

#include "imageio/base/recipe.h"

namespace qcodec {

namespace {

// Keeps the first `limit` bytes of what is written.
class Prefix final : public ByteSink {
 public:
  Prefix(Bytes& bytes, std::uint64_t limit) : bytes_(bytes), limit_(limit) {}

  void write(ByteView bytes) override {
    append(bytes_, bytes.first(std::min<std::uint64_t>(bytes.size(), limit_ - bytes_.size())));
  }

 private:
  Bytes& bytes_;
  std::uint64_t limit_;
};

// Writes strips at their offsets, which must ascend, and the rest of the source between them.
class Merger final : public ByteSink {
 public:
  Merger(const Reader& reader, ByteSink& output, std::uint64_t position)
      : rest_(reader.rest()), size_(reader.source().size), output_(output), position_(position) {}

  void write(ByteView bytes) override {
    if (!Extent{position_, bytes.size()}.within(size_)) throw_misfit();
    output_.write(bytes);
    position_ += bytes.size();
  }

  // Pages may interleave, so a strip waits until no page to come can have one before it.
  void add(const std::shared_ptr<const PageStrips>& page) {
    const std::vector<Strip>& strips = page->strips();
    for (std::size_t i = 0; i < strips.size(); ++i) {
      if (strips[i].extent.size > 0) waiting_.emplace(strips[i].extent.offset, Waiting{page, i});
    }
  }

  void write_until(std::uint64_t end) {
    while (!waiting_.empty() && waiting_.begin()->first < end) {
      const auto strip = waiting_.extract(waiting_.begin());
      write_rest_until(strip.key());
      strip.mapped().page->write(strip.mapped().index, *this);
    }
  }

  void finish() {
    write_until(UINT64_MAX);
    write_rest_until(size_);
    if (rest_position_ != rest_.size()) throw_misfit();
  }

 private:
  struct Waiting {
    std::shared_ptr<const PageStrips> page;
    std::size_t index;
  };

  void write_rest_until(std::uint64_t offset) {
    if (offset < position_) throw_misfit();
    const std::uint64_t count = offset - position_;
    rest_.copy(rest_position_, count, *this);
    rest_position_ += count;
  }

  const ByteSource& rest_;
  std::uint64_t size_;
  ByteSink& output_;
  std::uint64_t position_;
  std::uint64_t rest_position_ = 0;
  std::multimap<std::uint64_t, Waiting> waiting_;
};

}  // namespace

PageStrips::PageStrips(Page page, StripRecipe recipe, const Limits& limits, Workers& workers)
    : page_(std::move(page)), recipe_(std::move(recipe)), grid_(recipe_.layout, page_.info.shape) {
  check_fit(page_, recipe_.layout.samples);
  if (recipe_.tables) throw_misfit();
  limits.check_page_bytes(grid_.raw_size());
  const Compression compression = recipe_.layout.compression;
  if (compression == Compression::none || compression == Compression::decimal) return;

  codes_.resize(grid_.count());
  workers.for_each(codes_.size(), [&](std::size_t i) {
    const Strip& strip = recipe_.strips[i];
    if (strip.extent.size == 0) return;
    codes_[i].reserve(std::min(strip.extent.size, 2 * grid_.raw_size(i)));
    Prefix prefix(codes_[i], strip.extent.size);
    grid_.write(page_, i, strip, prefix);
    if (codes_[i].size() != strip.extent.size) throw_misfit();
  });
  page_.planes.clear();
}

void PageStrips::write(std::size_t index, ByteSink& sink) const {
  codes_.empty() ? grid_.write(page_, index, recipe_.strips[index], sink)
                 : sink.write(codes_[index]);
}

std::vector<PageStart> find_starts(const Reader& qci, std::size_t first) {
  std::vector<PageStart> starts;
  for (std::size_t number = first; number < qci.page_count(); ++number) {
    const PageSummary page = qci.summary(number);
    if (page.planes.empty()) continue;
    std::uint64_t offset = UINT64_MAX;
    for (const Strip& strip : read_recipe(qci, number, page.info.shape).strips) {
      offset = std::min(offset, strip.extent.offset);
    }
    starts.push_back({offset, number});
  }
  std::ranges::stable_sort(starts, {}, &PageStart::offset);
  return starts;
}

void restore_strips(const Reader& qci, ByteSink& output, Workers& workers, std::size_t first,
                    std::uint64_t written) {
  Merger merger(qci, output, written);
  const std::vector<PageStart> starts = find_starts(qci, first);
  workers.in_order(
      starts.size(),
      [&](std::size_t i) {
        Page page = qci.decode_page(starts[i].number, workers);
        StripRecipe recipe = read_recipe(qci, starts[i].number, page.info.shape);
        return std::make_shared<const PageStrips>(std::move(page), std::move(recipe), qci.limits(),
                                                  workers);
      },
      [&](std::size_t i, const std::shared_ptr<const PageStrips>& page) {
        merger.add(page);
        if (i + 1 < starts.size()) merger.write_until(starts[i + 1].offset);
      });
  merger.finish();
}

}  // namespace qcodec
