#include "container/blank_page.h"

#include <algorithm>
#include <span>

#include "models/cpu/host.h"

namespace qcodec {

Raster blank_plane(const RasterShape& shape) {
  Raster plane(shape);
  prefer_huge_pages(plane.span().row(0), shape.bytes());
  return plane;
}

Page blank_page(const PageInfo& info, const Limits& limits) {
  const std::size_t planes = info.is_carried() ? 0 : info.channels.size();
  limits.check_page(info.shape, planes);
  Page page{info, {}};
  while (page.planes.size() < planes) page.planes.push_back(blank_plane(info.shape));
  return page;
}

int white_sample(const PageInfo& info, std::size_t plane) {
  if (plane >= info.channels.colours()) return info.shape.max_sample;
  if (info.channels.space == ColourSpace::cmyk) return 0;
  if (info.photometric == Photometric::min_is_black) return info.shape.max_sample;
  const auto entries =
      std::span(info.palette)
          .first(std::min<std::size_t>(info.palette.size(), info.shape.max_sample + 1));
  const auto sum = [](const PaletteEntry& entry) { return entry[0] + entry[1] + entry[2]; };
  return static_cast<int>(std::ranges::max_element(entries, {}, sum) - entries.begin());
}

}  // namespace qcodec
