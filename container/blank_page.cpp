#include "container/blank_page.h"

#include "models/cpu/large_buffer.h"

namespace qcodec {

Page blank_page(const PageInfo& info, std::size_t planes, const Limits& limits) {
  limits.check_page_bytes(planes * info.shape.bytes());
  Page page{info, {}};
  while (page.planes.size() < planes) {
    prefer_huge_pages(page.planes.emplace_back(info.shape).span().row(0), info.shape.bytes());
  }
  return page;
}

}  // namespace qcodec
