#pragma once

#include <cstddef>
#include <map>
#include <mutex>
#include <set>
#include <string>

#include "imageio/base/page_source.h"

namespace qcodec {

// Collects what there is to say of pages, from any thread.
class PageNotices {
 public:
  void add(std::size_t number, const std::string& text);

  // The page's own notices, and its bad rows.
  void add(std::size_t number, const Page& page);

  // Says each thing once, however many pages it concerns.
  Notices lines() const;

 private:
  std::mutex mutex_;
  std::map<std::string, std::set<std::size_t>> pages_;
};

}  // namespace qcodec
