#include "container/blank_page.h"

#include "models/cpu/large_buffer.h"

namespace qcodec {

Page blank_page(const PageInfo& info, std::size_t planes, const Limits& limits) {
  limits.check_page(info.shape, planes);
  Page page{info, {}};
  while (page.planes.size() < planes) {
    prefer_huge_pages(page.planes.emplace_back(info.shape).span().row(0), info.shape.bytes());
  }
  return page;
}

int white_sample(const PageInfo& info) {
  if (info.photometric == Photometric::min_is_black) return info.shape.max_sample;
  const auto entries =
      std::span(info.palette)
          .first(std::min<std::size_t>(info.palette.size(), info.shape.max_sample + 1));
  const auto sum = [](const PaletteEntry& entry) { return entry[0] + entry[1] + entry[2]; };
  return static_cast<int>(std::ranges::max_element(entries, {}, sum) - entries.begin());
}

}  // namespace qcodec
