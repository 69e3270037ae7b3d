#include "imageio/restore/page_strips.h"

#include <algorithm>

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

PageStrips::PageStrips(const PageCode& page, StripRecipe recipe, Workers& workers)
    : page_{page.info, {}}, recipe_(std::move(recipe)), grid_(recipe_.layout, page_.info.shape) {
  if (recipe_.tables) throw_misfit();
  std::uint64_t code_size = 0;
  for (const Strip& strip : recipe_.strips) code_size += strip.extent.size;
  std::vector<ChangeRows> stripes;
  if (page.decode_changes &&
      fax::suits_changes(recipe_.layout, page_.info, code_size, page.limits)) {
    stripes = page.decode_changes(workers);
  }
  if (stripes.empty()) {
    page_ = page.decode(workers);
    encode_pels(page.limits, workers);
    return;
  }
  encode_each(page.limits, workers, [&](std::size_t i, ByteSink& sink) {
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

void PageStrips::write(std::size_t index, ByteSink& sink, Workers& /*workers*/) const {
  codes_.empty() ? grid_.write(page_, index, recipe_.strips[index], sink)
                 : sink.write(codes_[index]);
}

}  // namespace qcodec
