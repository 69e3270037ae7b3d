#include "imageio/restore/outline.h"

#include <algorithm>
#include <vector>

#include <map>
#include <optional>
#include "imageio/base/recipe.h"
#include "imageio/restore/page_ranges.h"
#include "imageio/restore/qci_kind.h"

namespace qcodec {

namespace {

// Shows a plain rest in its places, and so takes no memory for the source.
class RestView final : public ByteSource {
 public:
  RestView(const ByteSource& rest, std::vector<Extent> coded, std::uint64_t size);

  std::uint64_t size() const override { return size_; }

 private:
  void read_checked(std::uint64_t offset, ByteSpan destination) const override;

  const ByteSource& rest_;
  std::uint64_t size_;
  std::vector<Extent> places_;               // Where the rest of the source belongs, in order.
  std::vector<std::uint64_t> rest_offsets_;  // For each place.
};

RestView::RestView(const ByteSource& rest, std::vector<Extent> coded, std::uint64_t size)
    : rest_(rest), size_(size), places_(gaps_between(std::move(coded), size)) {
  std::uint64_t offset = 0;
  for (const Extent& place : places_) {
    rest_offsets_.push_back(offset);
    offset += place.size;
  }
  if (offset != rest_.size()) throw_damaged("the rest of the source does not fit the recipes");
}

void RestView::read_checked(std::uint64_t offset, ByteSpan destination) const {
  std::ranges::fill(destination, 0);
  const std::uint64_t end = offset + destination.size();
  auto place = std::ranges::upper_bound(places_, offset, {}, &Extent::end);
  for (; place != places_.end() && place->offset < end; ++place) {
    const std::uint64_t first = std::max(offset, place->offset);
    rest_.read(rest_offsets_[place - places_.begin()] + first - place->offset,
               destination.subspan(first - offset, std::min(end, place->end()) - first));
  }
}

// Keeps those of a source's bytes that lie in `places`, which ascend.
class Sieve final : public ByteSink {
 public:
  Sieve(std::vector<Extent> places, ByteSink& kept) : places_(std::move(places)), kept_(kept) {}

  void write(ByteView bytes) override {
    const std::uint64_t end = position_ + bytes.size();
    auto place = std::ranges::upper_bound(places_, position_, {}, &Extent::end);
    for (; place != places_.end() && place->offset < end; ++place) {
      const std::uint64_t first = std::max(position_, place->offset);
      kept_.write(bytes.subspan(first - position_, std::min(end, place->end()) - first));
    }
    position_ = end;
  }

 private:
  std::vector<Extent> places_;
  ByteSink& kept_;
  std::uint64_t position_ = 0;
};

// For a source whose bytes must be made before they can be read.
class HeldOutline final : public ByteSource {
 public:
  HeldOutline(const Reader& qci, Pels pels) {
    std::vector<Extent> blank = pels == Pels::blank ? blank_extents(qci) : std::vector<Extent>();
    std::vector<Extent> places = gaps_between(blank, qci.source().size);
    const std::uint64_t size = total_size(places);
    if (size > qci.limits().max_recipe_bytes()) qci.limits().check_page_bytes(size);
    Sieve sieve(std::move(places), bytes_);
    Workers one_thread;
    write_source(qci, sieve, one_thread, pels);
    view_.emplace(bytes_, std::move(blank), qci.source().size);
  }

  std::uint64_t size() const override { return view_->size(); }

 private:
  void read_checked(std::uint64_t offset, ByteSpan destination) const override {
    view_->read(offset, destination);
  }

  MemoryStore bytes_;
  std::optional<RestView> view_;
};

class FilledOutline final : public ByteSource {
 public:
  FilledOutline(const ByteSource& outline, const Ranges& ranges, Workers& workers)
      : outline_(outline) {
    for (std::size_t i = 0; i < ranges.count(); ++i) {
      if (ranges.extent(i).size == 0) continue;
      MemoryStore bytes;
      ranges.write(i, bytes, workers);
      filled_[ranges.extent(i).offset] = bytes.take();
    }
  }

  std::uint64_t size() const override { return outline_.size(); }

 private:
  void read_checked(std::uint64_t offset, ByteSpan destination) const override {
    outline_.read(offset, destination);
    const std::uint64_t end = offset + destination.size();
    auto range = filled_.upper_bound(offset);
    if (range != filled_.begin()) --range;
    for (; range != filled_.end() && range->first < end; ++range) {
      const auto& [start, bytes] = *range;
      const std::uint64_t first = std::max(offset, start);
      const std::uint64_t last = std::min<std::uint64_t>(end, start + bytes.size());
      if (first < last)
        std::copy_n(&bytes[first - start], last - first, &destination[first - offset]);
    }
  }

  const ByteSource& outline_;
  std::map<std::uint64_t, Bytes> filled_;  // By their offsets.
};

}  // namespace

std::unique_ptr<ByteSource> with_page(const ByteSource& outline, const Reader& qci,
                                      std::size_t page, Workers& workers) {
  const std::optional<PageCode> code = code_of(qci, page);
  if (!code) throw_misfit();
  return std::make_unique<FilledOutline>(outline, *replay(*code, workers), workers);
}

std::unique_ptr<ByteSource> outline(const Reader& qci, Pels pels, StreamFetcher fetch) {
  const std::uint64_t size = qci.source().size;
  if (const ByteSource* const whole = whole_source(qci))
    return std::make_unique<RestView>(*whole, std::vector<Extent>(), size);
  if (pels == Pels::blank && recorded_format(qci.source()) != Format::pdf)
    return with_page_streams(std::make_unique<RestView>(qci.rest(), blank_extents(qci), size), qci,
                             std::move(fetch));
  return std::make_unique<HeldOutline>(qci, pels);
}

}  // namespace qcodec
