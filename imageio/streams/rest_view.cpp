#include "imageio/streams/rest_view.h"

#include <algorithm>

#include "imageio/streams/strip_recipe.h"

namespace qcodec {

namespace {

std::vector<Extent> coded_strips(const Reader& reader) {
  std::vector<Extent> coded;
  for (std::size_t number = 0; number < reader.page_count(); ++number) {
    const PageSummary page = reader.summary(number);
    if (page.info.is_carried()) continue;
    for (const Strip& strip : read_recipe(reader, number, page.info.shape).strips) {
      add_extent(coded, strip.extent);
    }
  }
  return coded;
}

}  // namespace

RestView::RestView(const Reader& reader)
    : RestView(reader.rest(), coded_strips(reader), reader.source().size) {}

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

}  // namespace qcodec
