#pragma once

#include <string>
#include <utility>
#include <vector>

#include "container/reader.h"
#include "container/writer.h"

namespace qcodec::test {

inline Page page_with(Raster plane) {
  Page page;
  page.info.shape = plane.shape();
  page.planes.push_back(std::move(plane));
  return page;
}

inline Page rgb_page(std::vector<Raster> planes) {
  Page page{{}, std::move(planes)};
  page.info.shape = page.planes[0].shape();
  page.info.channels.space = ColourSpace::rgb;
  return page;
}

inline Bytes qci_of(const std::vector<Page>& pages, const CodingOptions& options = {},
                    unsigned threads = 1) {
  Workers workers(threads);
  MemoryStore file;
  Writer writer(file);
  write_pages(pages, options, writer, workers);
  writer.finish({}, workers);
  return file.take();
}

inline std::vector<Page> pages_in(ByteView file, const DecodingOptions& options = {}) {
  const MemorySource source(file);
  const Reader reader(source, options);
  Workers workers(2);
  std::vector<Page> pages;
  pages.reserve(reader.page_count());
  for (std::size_t i = 0; i < reader.page_count(); ++i) {
    pages.push_back(reader.decode_page(i, workers));
  }
  return pages;
}

// The message of the Error that `action` throws, or nothing.
template <typename Action>
std::string complaint_of(Action action) {
  try {
    action();
  } catch (const Error& error) {
    return error.what();
  }
  return "";
}

}  // namespace qcodec::test
