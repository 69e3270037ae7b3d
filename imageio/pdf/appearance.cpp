#include "imageio/pdf/appearance.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <utility>

#include "imageio/base/shades.h"
#include "models/raster/operations.h"

namespace qcodec::pdf {

namespace {

class PageCollector final : public Client {
 public:
  using Client::Client;

  Appearance run() {
    appearance_.flaws = ask(&plugin::Functions::list_pages);
    return std::move(appearance_);
  }

 private:
  void take_stream(const plugin::StreamEntry* entry) override {
    limits_.check_pages(++part_count_);
    const plugin::ImageEntry& image = *entry->image;
    parts_.push_back({understand(*entry, body_.offset),
                      entry->within ? std::nullopt : std::optional(entry->id), image.placing,
                      static_cast<double>(image.width), static_cast<double>(image.height),
                      image.has_true_shades, image.colour_space,
                      image.has_decode && (image.decode[0] != 0 || image.decode[1] != 1)});
    ShownImage& part = parts_.back();
    if (!part.stream.extent.within(file_.size())) part.scan.reset();
  }

  void take_page(const plugin::PageEntry* page) override {
    limits_.check_pages(appearance_.pages.size() + 1);
    appearance_.pages.push_back({*page, std::exchange(parts_, {})});
  }

  void take_document(const plugin::DocumentEntry* document) override {
    appearance_.document = *document;
  }

  Appearance appearance_;
  std::vector<ShownImage> parts_;
  std::uint64_t part_count_ = 0;
};

}  // namespace

bool Appearance::is_encrypted() const {
  return std::ranges::count(flaws, plugin::Finding::encrypted, &Flaw::finding) > 0;
}

const Flaw* Appearance::fatal_flaw() const {
  const auto found = std::ranges::find_if(flaws, &Flaw::is_fatal);
  return found == flaws.end() ? nullptr : &*found;
}

bool Appearance::is_complete() const {
  return !fatal_flaw() && !pages.empty() && std::ranges::none_of(pages, &ShownPage::is_unread);
}

Appearance find_appearance(const ByteSource& file, const Limits& limits) {
  return PageCollector(file, limits).run();
}

bool may_be_opaque_mask(const ShownImage& part) {
  constexpr std::uint64_t kLeastGain = 20;  // Of any compression, on one value.
  constexpr std::uint64_t kFraming = 256;
  if (part.placing.role != plugin::Role::soft_mask || !part.scan) return false;
  const Scan& scan = *part.scan;
  return scan.filters.empty() ||
         scan.extent.size <= kFraming + scan.info.shape.bytes() / kLeastGain;
}

bool is_all_white(Page page) {
  make_min_is_black(page);
  const RasterView plane = page.planes[0].view();
  return page.planes.size() == 1 && page.info.bad_rows == 0 &&
         plane.sample(0, 0) == plane.max_sample && is_uniform(plane);
}

std::optional<double> scan_resolution(const ShownPage& page) {
  constexpr double kLeastOfScan = 0.3;  // Shares of the page's area.
  constexpr double kLeastOfLayer = 0.05;
  std::map<double, double, std::greater<>> shares;
  double total = 0;
  for (const ShownImage& part : page.parts) {
    const plugin::Placing& at = part.placing;
    const double dpi = std::round(std::max(part.width / at.width, part.height / at.height));
    const double share = at.width * at.height / (page.width * page.height);
    if (!std::isfinite(dpi) || !std::isfinite(share) || dpi < 1) continue;
    shares[dpi] += share;
    total += share;
  }
  double finer = 0;
  for (const auto& [dpi, share] : shares) {
    finer += share;
    if (total >= kLeastOfScan && finer >= kLeastOfLayer) return dpi;
  }
  return std::nullopt;
}

}  // namespace qcodec::pdf
