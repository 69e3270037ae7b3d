#include "container/groups/decoder.h"

#include <algorithm>
#include <deque>
#include <exception>
#include <utility>

#include "codec/error.h"
#include "container/groups/extent.h"
#include "container/model_table.h"
#include "container/stripe.h"
#include "container/wording.h"

namespace qcodec {

namespace {

[[noreturn]] void throw_lost_with(std::size_t earlier) {
  throw_damaged("it is lost with " + page_name(earlier) + ", from which it learns");
}

[[noreturn]] void throw_outside_group() {
  throw_damaged("it does not fit the group that it names");
}

}  // namespace

struct GroupDecoder::Group {
  bool finished() const { return failure || planes.size() == pages.size(); }

  std::vector<std::size_t> pages;
  std::optional<std::size_t> next;  // The first page of the next group, if that is near.
  std::deque<Raster> planes;        // Of the pages decoded so far.
  std::exception_ptr failure;       // Of the page after those.
  std::unique_ptr<ModelMemory> memory;
  bool busy = false;
};

GroupDecoder::GroupDecoder(Pages pages, const DecodingOptions& options)
    : pages_(std::move(pages)), options_(options) {}

GroupDecoder::~GroupDecoder() = default;

void GroupDecoder::decode(std::size_t page, RasterSpan pels, unsigned threads) {
  std::unique_lock lock(mutex_);
  const GroupPointer group = group_of(page, threads);
  if (group->pages.size() == 1) {
    lock.unlock();
    return decode_plane(page, pages_.header(page), pels, nullptr);
  }

  const auto index =
      static_cast<std::size_t>(std::ranges::find(group->pages, page) - group->pages.begin());
  while (group->planes.size() <= index && !group->failure) {
    if (const GroupPointer idle = group->busy ? idle_group_after(group, threads) : group) {
      advance(*idle, lock);
    } else {
      advanced_.wait(lock);
    }
  }
  if (index < group->planes.size()) {
    const RasterView plane = group->planes[index].view();
    if (plane.shape() != pels.shape()) throw_damaged("the file changed while it was read");
    std::ranges::copy(plane.data(), pels.row(0));
    return;
  }
  try {
    std::rethrow_exception(group->failure);
  } catch (const Error& error) {
    if (error.kind() == ErrorKind::io) groups_.remove(group);  // The next attempt may fare better.
    if (index == group->planes.size() || error.kind() != ErrorKind::damaged) throw;
    throw_lost_with(group->pages[group->planes.size()]);
  }
}

std::vector<std::size_t> GroupDecoder::earlier_pages(std::size_t page) const {
  std::vector<std::size_t> pages = survey(first_page_of(page)).pages;
  const auto own = std::ranges::find(pages, page);
  if (own == pages.end()) throw_outside_group();
  pages.erase(own, pages.end());
  return pages;
}

// Nothing unless the page can be in a group. What is wrong with a page shows when it is asked for.
std::optional<PageHeader> GroupDecoder::member_header(std::size_t page) const {
  try {
    PageHeader header = pages_.header(page);
    if (header.can_join_group()) return header;
  } catch (const Error& error) {
    if (error.kind() == ErrorKind::io) throw;
  }
  return std::nullopt;
}

std::size_t GroupDecoder::first_page_of(std::size_t page) const {
  for (std::size_t first = page; page - first < kMaxGroupSpan;) {
    const std::optional<PageHeader> header = member_header(first);
    if (!header) throw_lost_with(first);
    if (header->planes[0].follows == 0) return first;
    first -= header->planes[0].follows;
  }
  throw_damaged("its group is too long");
}

// Lists the group's pages from their headers.
GroupDecoder::Group GroupDecoder::survey(std::size_t first) const {
  Group group;
  group.pages = {first};
  GroupExtent extent(first, pages_.header(first).info.shape);
  for (std::size_t page = first + 1; page < std::min(pages_.count, first + kMaxGroupSpan); ++page) {
    const std::optional<PageHeader> header = member_header(page);
    if (!header) continue;
    const std::size_t follows = header->planes[0].follows;
    if (follows == 0) group.next = page;
    if (follows != page - extent.last() || !extent.admits(page, header->info.shape)) break;
    extent.add(page, header->info.shape);
    group.pages.push_back(page);
  }
  return group;
}

GroupDecoder::GroupPointer GroupDecoder::open(std::size_t first, unsigned threads) {
  const auto kept =
      std::ranges::find(groups_, first, [](const GroupPointer& group) { return group->pages[0]; });
  if (kept != groups_.end()) {
    groups_.splice(groups_.begin(), groups_, kept);
  } else {
    groups_.push_front(std::make_shared<Group>(survey(first)));
    // One for each thread to read from, and one for each to decode ahead.
    if (groups_.size() > std::size_t{2} * threads) groups_.pop_back();
  }
  return groups_.front();
}

GroupDecoder::GroupPointer GroupDecoder::group_of(std::size_t page, unsigned threads) {
  const auto has_page = [page](const GroupPointer& group) {
    return std::ranges::binary_search(group->pages, page);
  };
  const auto kept = std::ranges::find_if(groups_, has_page);
  GroupPointer group =
      open(kept != groups_.end() ? (*kept)->pages[0] : first_page_of(page), threads);
  if (!has_page(group)) throw_outside_group();
  return group;
}

GroupDecoder::GroupPointer GroupDecoder::idle_group_after(GroupPointer group, unsigned threads) {
  for (unsigned ahead = 1; ahead < threads && group->next; ++ahead) {
    group = open(*group->next, threads);
    if (group->pages.size() > 1 && !group->busy && !group->finished()) return group;
  }
  return nullptr;
}

// Decodes the group's next page.
void GroupDecoder::advance(Group& group, std::unique_lock<std::mutex>& lock) {
  const std::size_t page = group.pages[group.planes.size()];
  group.busy = true;
  lock.unlock();
  try {
    const PageHeader header = pages_.header(page);
    if (!header.can_join_group()) throw_damaged("the file changed while it was read");
    options_.limits.check_page(header.info.shape, 1);
    if (!group.memory)
      group.memory = image_model(header.planes[0].model).make_memory(options_.target);
    Raster plane(header.info.shape);
    decode_plane(page, header, plane.span(), group.memory.get());
    lock.lock();
    group.planes.push_back(std::move(plane));
  } catch (...) {
    if (!lock.owns_lock()) lock.lock();
    group.failure = std::current_exception();
  }
  if (group.finished()) group.memory.reset();
  group.busy = false;
  advanced_.notify_all();
}

void GroupDecoder::decode_plane(std::size_t page, const PageHeader& header, RasterSpan pels,
                                ModelMemory* memory) const {
  decode_stripe(pages_.first_stripe(page), {page, 0, 0}, header.planes[0], pels, options_.target,
                memory);
}

}  // namespace qcodec
