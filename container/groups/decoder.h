#pragma once

#include <condition_variable>
#include <cstddef>
#include <functional>
#include <list>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "container/options.h"
#include "container/page_header.h"

namespace qcodec {

// Decodes the pages of groups for callers who ask for them in any order, on any threads. It keeps
// the pels of the latest few groups, so that reading a whole file decodes each page once. A thread
// whose group another is decoding works on the next groups meanwhile.
class GroupDecoder {
 public:
  // Both functions throw if the part is lost.
  struct Pages {
    std::size_t count = 0;
    std::function<PageHeader(std::size_t)> header;
    std::function<Bytes(std::size_t)> first_stripe;  // Its payload.
  };

  GroupDecoder(Pages pages, const DecodingOptions& options);
  ~GroupDecoder();

  // The first plane of a page whose header says that it `can_join_group`. If a page before it in
  // its group is damaged, this throws and writes nothing.
  void decode(std::size_t page, RasterSpan pels, unsigned threads);

  // The pages of its group that come before it.
  std::vector<std::size_t> earlier_pages(std::size_t page) const;

 private:
  struct Group;
  using GroupPointer = std::shared_ptr<Group>;

  std::optional<PageHeader> member_header(std::size_t page) const;
  std::size_t first_page_of(std::size_t page) const;
  Group survey(std::size_t first) const;
  GroupPointer open(std::size_t first, unsigned threads);
  GroupPointer group_of(std::size_t page, unsigned threads);
  GroupPointer idle_group_after(GroupPointer group, unsigned threads);
  void advance(Group& group, std::unique_lock<std::mutex>& lock);
  void decode_plane(std::size_t page, const PageHeader& header, RasterSpan pels,
                    ModelMemory* memory) const;

  Pages pages_;
  DecodingOptions options_;
  std::mutex mutex_;
  std::condition_variable advanced_;
  std::list<GroupPointer> groups_;  // The latest used first.
};

}  // namespace qcodec
