#include "imageio/restore/merge.h"

#include <algorithm>
#include <map>

#include "imageio/base/recipe.h"

namespace qcodec {

namespace {

// Writes ranges at their offsets, which must ascend, and the rest between them.
class Merger final : public ByteSink {
 public:
  Merger(Rest& rest, std::uint64_t size, ByteSink& output, Workers& workers)
      : rest_(rest), size_(size), output_(output), workers_(workers) {}

  void write(ByteView bytes) override {
    if (!Extent{position_, bytes.size()}.within(size_)) throw_misfit();
    output_.write(bytes);
    position_ += bytes.size();
  }

  // Parts may interleave, so a range waits until no part to come can have one before it.
  void add(const std::shared_ptr<const Ranges>& part) {
    for (std::size_t i = 0; i < part->count(); ++i) {
      const Extent extent = part->extent(i);
      if (!extent.within(size_)) throw_misfit();
      if (extent.size > 0) waiting_.emplace(extent.offset, Waiting{part, i});
    }
  }

  void write_until(std::uint64_t end) {
    while (!waiting_.empty() && waiting_.begin()->first < end) {
      const auto range = waiting_.extract(waiting_.begin());
      const auto& [part, index] = range.mapped();
      write_rest_until(range.key());
      part->write(index, *this, workers_);
      if (position_ != part->extent(index).end()) throw_misfit();
    }
  }

  void finish() {
    write_until(UINT64_MAX);
    write_rest_until(size_);
    rest_.finish();
  }

 private:
  struct Waiting {
    std::shared_ptr<const Ranges> part;
    std::size_t index;
  };

  void write_rest_until(std::uint64_t offset) {
    if (offset < position_) throw_misfit();
    rest_.copy(offset - position_, *this, workers_);
  }

  Rest& rest_;
  std::uint64_t size_;
  ByteSink& output_;
  Workers& workers_;
  std::uint64_t position_ = 0;
  std::multimap<std::uint64_t, Waiting> waiting_;
};

}  // namespace

void merge(std::vector<Part> parts, Rest& rest, std::uint64_t size, ByteSink& output,
           Workers& workers) {
  std::ranges::stable_sort(parts, {}, &Part::start);
  Merger merger(rest, size, output, workers);
  workers.in_order(
      parts.size(), [&](std::size_t i) { return parts[i].make(workers); },
      [&](std::size_t i, std::unique_ptr<Ranges> ranges) {
        merger.add(std::move(ranges));
        if (i + 1 < parts.size()) merger.write_until(parts[i + 1].start);
      });
  merger.finish();
}

}  // namespace qcodec
