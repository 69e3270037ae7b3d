#include "jobs/manifest/stored_folder.h"

#include <algorithm>

#include "jobs/manifest/layout.h"

namespace qcodec {

namespace {

using ItemKind = StoredItem::Kind;

void sort_by_stored(std::vector<StoredItem>& items) {
  const auto precedes = [](const StoredItem& a, const StoredItem& b) {
    return a.stored < b.stored;
  };
  if (!std::is_sorted(items.begin(), items.end(), precedes)) {
    std::sort(items.begin(), items.end(), precedes);
  }
}

StoredItem item_for(const EntryPtr& entry) {
  const std::string name(leaf_of(entry->path));
  if (entry->content) return {ItemKind::record, true, name, layout::record_name(name), {}, entry};
  if (!entry->is_folder()) return {ItemKind::link, false, name, name, {}, entry};
  const bool is_moved = entry->path == layout::kOwnFolder;
  return {ItemKind::folder, true, name, is_moved ? layout::folder_path(name) : name, {}, entry};
}

}  // namespace

void check_depth(std::size_t depth) {
  if (depth <= layout::kDeepest) return;
  throw Error(ErrorKind::limit,
              "it lies more than " + std::to_string(layout::kDeepest) + " folders deep",
              "move it higher up");
}

StoredFolder::StoredFolder(const std::string& path, Archive::Spare spare)
    : StoredFolder(path, find_archive(path, spare), spare) {}

StoredFolder::StoredFolder(std::string path, PlaceInArchive place, Archive::Spare spare)
    : path_(std::move(path)), place_(std::move(place)), spare_(spare), is_top_(archive()) {}

StoredFolder StoredFolder::enter(const StoredItem& folder) const {
  StoredFolder inner(path_of(folder), {}, spare_);
  inner.depth_ = depth_ + 1;
  inner.is_missing_ = folder.is_missing;
  inner.is_top_ = !folder.is_missing && layout::is_archive(inner.path_);
  if (inner.is_top_) {
    inner.place_.archive = std::make_shared<Archive>(inner.path_, spare_);
  } else if (archive()) {
    inner.place_ = {place_.archive, joined(place_.path, folder.name)};
  }
  return inner;
}

std::vector<StoredItem> StoredFolder::items() const {
  check_depth(depth_);
  std::vector<StoredItem> items;
  if (!is_missing_) {
    std::vector<FolderEntry> listing = read_folder(path_);
    items.reserve(listing.size());
    for (FolderEntry& found : listing) add_found(std::move(found), items);
    sort_by_stored(items);
  }
  if (archive()) add_listed(items);
  return items;
}

void StoredFolder::add_found(FolderEntry found, std::vector<StoredItem>& items) const {
  StoredItem item{ItemKind::foreign, false, found.name, std::move(found.name), found.status};
  if (found.status.is_folder() && !found.is_link) {
    item.kind = ItemKind::folder;
    if (archive() && place_.path.empty() && item.name == layout::kOwnFolder) {
      item.stored = layout::kSourcesOwnFolder;
      item.status = own_status_of(path_of(item));
      if (!item.status.is_folder()) return;
    }
    if (layout::is_first_half(item.name) && add_long_names(item.name, items)) return;
  } else if (found.status.is_file() || !found.status.exists()) {
    if (const auto name = layout::without_qci(item.stored)) {
      const std::string_view source = archive() ? std::string_view(place_.path) : path_;
      if (depth_ > 0 && long_name_of(source, item.stored)) return;  // The folder above has it.
      item.kind = ItemKind::record;
      item.name = *name;
    }
  }
  items.push_back(std::move(item));
}

// Nothing unless `file` in `half`, whose source would be `half_source`, is a long name's record.
std::optional<std::string> StoredFolder::long_name_of(std::string_view half_source,
                                                      std::string_view file) const {
  auto name = layout::long_name(leaf_of(half_source), file);
  if (name && archive() &&
      archive()->manifest.find(joined(half_source, *layout::without_qci(file)))) {
    return std::nullopt;
  }
  return name;
}

// False if the folder is also one like any other, as in an archive of an archive.
bool StoredFolder::add_long_names(const std::string& folder, std::vector<StoredItem>& items) const {
  const std::string source = joined(place_.path, folder);
  bool is_only_half = !archive() || !archive()->manifest.find(source);
  for (const FolderEntry& found : read_folder(joined(path_, folder))) {
    if (auto name = long_name_of(source, found.name); name && found.status.is_file()) {
      items.push_back(
          {ItemKind::record, false, std::move(*name), joined(folder, found.name), found.status});
    } else if (found.status.is_folder() || layout::without_qci(found.name)) {
      is_only_half = false;
    }
  }
  return is_only_half;
}

void StoredFolder::add_listed(std::vector<StoredItem>& items) const {
  std::vector<StoredItem> absent;
  for (const EntryPtr& entry : archive()->manifest.children_of(place_.path)) {
    StoredItem listed = item_for(entry);
    const auto found = std::ranges::lower_bound(items, listed.stored, {}, &StoredItem::stored);
    if (found != items.end() && found->stored == listed.stored && found->kind == listed.kind) {
      found->entry = entry;
    } else {
      absent.push_back(std::move(listed));
    }
  }
  items.insert(items.end(), absent.begin(), absent.end());
  sort_by_stored(items);
}

}  // namespace qcodec
