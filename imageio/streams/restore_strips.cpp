#include "imageio/streams/restore_strips.h"

#include <algorithm>
#include <map>
#include <memory>

#include "imageio/base/recipe.h"
#include "imageio/streams/fax/whole_page.h"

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

// A few bytes of corrections can ask for any amount of fill. So what the code takes beyond the
// most that its pels can need counts against the limit.
void check_code_size(const StripGrid& grid, const std::vector<Strip>& strips,
                     const Limits& limits) {
  constexpr std::uint64_t kWorstExpansion = 16;
  std::uint64_t allowance = limits.max_recipe_bytes();
  for (std::size_t i = 0; i < strips.size(); ++i) {
    const std::uint64_t size = strips[i].extent.size;
    const std::uint64_t excess = size - std::min(size, kWorstExpansion * grid.raw_size(i));
    if (excess > allowance) throw over_memory("a page's strips are far longer than its pels");
    allowance -= excess;
  }
}

}  // namespace

PageStrips::PageStrips(const Reader& qci, std::size_t number, StripRecipe recipe, Workers& workers)
    : page_{qci.summary(number).info, {}},
      recipe_(std::move(recipe)),
      grid_(recipe_.layout, page_.info.shape) {
  if (recipe_.tables) throw_misfit();
  std::uint64_t code_size = 0;
  for (const Strip& strip : recipe_.strips) code_size += strip.extent.size;
  std::vector<ChangeRows> stripes;
  if (fax::suits_changes(recipe_.layout, page_.info, code_size, qci.limits())) {
    stripes = qci.decode_changes(number, workers);
  }
  if (stripes.empty()) {
    page_ = qci.decode_page(number, workers);
    encode_pels(qci.limits(), workers);
    return;
  }
  encode_each(qci.limits(), workers, [&](std::size_t i, ByteSink& sink) {
    fax::write_strip(grid_, stripes, i, recipe_.strips[i].corrections, sink);
  });
}

void PageStrips::encode_pels(const Limits& limits, Workers& workers) {
  check_fit(page_, recipe_.layout.samples);
  limits.check_page_bytes(grid_.raw_size());
  const Compression compression = recipe_.layout.compression;
  if (compression == Compression::none || compression == Compression::decimal) return;
  encode_each(limits, workers, [&](std::size_t i, ByteSink& sink) {
    grid_.write(page_, i, recipe_.strips[i], sink);
  });
  page_.planes.clear();
}

template <typename Encode>
void PageStrips::encode_each(const Limits& limits, Workers& workers, Encode encode) {
  check_code_size(grid_, recipe_.strips, limits);
  codes_.resize(grid_.count());
  workers.for_each(codes_.size(), [&](std::size_t i) {
    const std::uint64_t size = recipe_.strips[i].extent.size;
    if (size == 0) return;
    codes_[i].reserve(std::min(size, 2 * grid_.raw_size(i)));
    Prefix prefix(codes_[i], size);
    encode(i, prefix);
    if (codes_[i].size() != size) throw_misfit();
  });
}

void PageStrips::write(std::size_t index, ByteSink& sink) const {
  codes_.empty() ? grid_.write(page_, index, recipe_.strips[index], sink)
                 : sink.write(codes_[index]);
}

std::vector<PageStart> find_starts(const Reader& qci, Workers& workers, std::size_t first) {
  std::vector<PageStart> starts(qci.page_count() - std::min(first, qci.page_count()));
  workers.for_each(starts.size(), [&](std::size_t i) {
    const PageSummary page = qci.summary(first + i);
    if (page.info.is_carried()) return;
    PageStart& start = starts[i] = {UINT64_MAX, first + i, page.info.shape};
    for (const Strip& strip : read_recipe(qci, start.number, start.shape).strips) {
      start.offset = std::min(start.offset, strip.extent.offset);
    }
  });
  std::erase_if(starts, [](const PageStart& start) { return start.shape.pels() == 0; });
  std::ranges::stable_sort(starts, {}, &PageStart::offset);
  return starts;
}

void restore_strips(const Reader& qci, ByteSink& output, Workers& workers, std::size_t first,
                    std::uint64_t written) {
  Merger merger(qci, output, written);
  const std::vector<PageStart> starts = find_starts(qci, workers, first);
  workers.in_order(
      starts.size(),
      [&](std::size_t i) {
        const std::size_t number = starts[i].number;
        StripRecipe recipe = read_recipe(qci, number, starts[i].shape);
        return std::make_shared<const PageStrips>(qci, number, std::move(recipe), workers);
      },
      [&](std::size_t i, const std::shared_ptr<const PageStrips>& page) {
        merger.add(page);
        if (i + 1 < starts.size()) merger.write_until(starts[i + 1].offset);
      });
  merger.finish();
}

}  // namespace qcodec
