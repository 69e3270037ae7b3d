#include "jobs/mount/source_tree.h"

#include <algorithm>
#include <utility>

#include "imageio/os/access.h"
#include "jobs/manifest/layout.h"

namespace qcodec {

namespace {

// Whether one node may stand for both, as the kernel may have cached its bytes.
bool has_same_bytes(const StoredItem& a, const StoredItem& b) {
  if (a.kind != b.kind || a.stored != b.stored) return false;
  if (a.kind == StoredItem::Kind::folder) return true;
  if (!a.entry || !b.entry) {
    return !a.entry && !b.entry && a.status.identity == b.status.identity &&
           Content::Stamp::of(a.status) == Content::Stamp::of(b.status);
  }
  const auto& first = a.entry->content;
  const auto& second = b.entry->content;
  return a.entry->target == b.entry->target &&
         (!first || (first->covers(*second) && second->covers(*first)));
}

// By its text alone, and staying within `top`.
bool leads_to_file(const Manifest& manifest, const Entry& link, std::string_view top) {
  if (is_absolute(link.target)) return false;
  std::string path(parent_of(link.path));
  for (std::string_view rest = link.target; !rest.empty();) {
    const std::string_view part = rest.substr(0, rest.find('/'));
    rest.remove_prefix(std::min(rest.size(), part.size() + 1));
    if (part == ".." && path == top) return false;
    if (part != ".") path = part == ".." ? std::string(parent_of(path)) : joined(path, part);
  }
  const EntryPtr target = manifest.find(path);
  return target && target->content;
}

}  // namespace

SourceTree::SourceTree(const MountOptions& options, const MountObserver& observer)
    : options_(options), observer_(observer) {
  nodes_.push_back({fuse::kRoot,
                    FileKind::folder,
                    {StoredItem::Kind::folder, false, "", ""},
                    std::make_unique<Folder>()});
  refreshed(fuse::kRoot);
}

std::string SourceTree::path_of(fuse::Node number) {
  if (number == fuse::kRoot) return options_.archive;
  return joined(path_of(at(number).parent), at(number).item.stored);
}

SourceTree::Folder& SourceTree::refreshed(fuse::Node number, bool at_once) {
  if (number != fuse::kRoot) refreshed(at(number).parent, at_once);
  Folder& folder = *at(number).folder;
  const Clock::time_point start = Clock::now();
  if (folder.stored && !at_once && start < folder.next_check) return folder;
  const FileStatus status = status_of(path_of(number));
  if (!folder.stored || status != folder.status ||
      (folder.stored->is_top() && !folder.stored->archive()->is_current())) {
    invalidate(folder);
    folder.status = status;
    read(number);
  }
  // While an update runs, a large manifest must not be read again all the time.
  folder.next_check = start + std::chrono::seconds(1) + 5 * (Clock::now() - start);
  return folder;
}

void SourceTree::invalidate(Folder& folder) {
  if (!folder.stored) return;
  folder.stored.reset();
  for (const auto& [name, child] : folder.children) {
    if (at(child).folder) invalidate(*at(child).folder);
  }
}

void SourceTree::read(fuse::Node number) {
  Node& node = at(number);
  Folder& folder = *node.folder;
  StoredFolder stored = number == fuse::kRoot
                            ? StoredFolder(options_.archive, Archive::Spare::ignore)
                            : at(node.parent).folder->stored->enter(node.item);
  std::vector<StoredItem> items = stored.items();
  node.item.status = folder.status;
  node.item.entry = stored.entry();
  if (const Archive* archive = stored.archive(); stored.is_top() && archive->fault) {
    if (std::exchange(faults_told_[archive->root], archive->fault->cause()) !=
        archive->fault->cause()) {
      observer_.on_fault(joined(archive->root, layout::kManifest), *archive->fault);
    }
  }
  folder.stored = std::move(stored);

  // What is listed has the first claim to a name.
  std::stable_partition(items.begin(), items.end(),
                        [](const StoredItem& item) { return item.entry != nullptr; });
  std::map<std::string, fuse::Node> children;
  for (StoredItem& item : items) {
    if (item.kind == StoredItem::Kind::foreign || !layout::is_plain_name(item.name)) continue;
    const auto [place, is_free] = children.try_emplace(item.name);
    if (!is_free) continue;
    const FileKind kind = shown_kind(*folder.stored, item);
    const auto before = folder.children.find(item.name);
    if (before != folder.children.end() && at(before->second).kind == kind &&
        has_same_bytes(at(before->second).item, item)) {
      place->second = before->second;
      at(place->second).item = std::move(item);
    } else {
      place->second = fuse::kRoot + nodes_.size();
      nodes_.push_back({number, kind, std::move(item),
                        kind == FileKind::folder ? std::make_unique<Folder>() : nullptr});
    }
  }
  folder.children = std::move(children);
}

// A link whose file lay outside the tree would now lead nowhere, so its bytes are shown.
FileKind SourceTree::shown_kind(const StoredFolder& folder, const StoredItem& item) {
  if (item.kind == StoredItem::Kind::folder) return FileKind::folder;
  if (item.kind == StoredItem::Kind::link) return FileKind::link;
  if (!item.entry || item.entry->kind != Entry::Kind::link) return FileKind::file;
  const StoredFolder& root = *at(fuse::kRoot).folder->stored;
  const std::string top = root.archive() == folder.archive() ? root.path_in_archive() : "";
  return leads_to_file(folder.archive()->manifest, *item.entry, top) ? FileKind::link
                                                                     : FileKind::file;
}

std::optional<fuse::Node> SourceTree::look_up(fuse::Node folder, const std::string& name) {
  const std::scoped_lock lock(mutex_);
  const auto& children = refreshed(folder).children;
  const auto found = children.find(name);
  return found == children.end() ? std::nullopt : std::optional(found->second);
}

std::vector<SourceTree::Name> SourceTree::list(fuse::Node folder) {
  const std::scoped_lock lock(mutex_);
  std::vector<Name> names = {{".", folder, FileKind::folder},
                             {"..", at(folder).parent, FileKind::folder}};
  for (const auto& [name, child] : refreshed(folder).children) {
    names.push_back({name, child, at(child).kind});
  }
  return names;
}

const std::optional<Content>& SourceTree::content_of_node(fuse::Node number) {
  Node& node = at(number);
  if (node.item.entry) return node.item.entry->content;
  try {
    if (!node.found) node.found = content_of(path_of(number));
  } catch (const Error&) {
    // Its name is shown all the same, and opening it tells what is wrong.
  }
  return node.found;
}

fuse::Attributes SourceTree::examine(fuse::Node number) {
  const std::scoped_lock lock(mutex_);
  const Node& node = at(number);
  const EntryPtr& entry = node.item.entry;
  FileStatus shown = node.item.status;
  if (entry && entry->metadata &&
      (entry->kind == Entry::Kind::link) == (node.kind == FileKind::link)) {
    shown.mode = entry->metadata->mode;
    shown.owner = entry->metadata->owner;
    shown.group = entry->metadata->group;
    shown.modified = entry->metadata->modified;
  }
  shown.kind = node.kind;
  shown.mode &= 0777;
  if (options_.allow_others && node.kind != FileKind::link) limit_access(number, shown);

  bool is_size_known = true;
  if (node.kind == FileKind::link) shown.size = entry->target.size();
  if (node.kind == FileKind::file) {
    const std::optional<Content>& content = content_of_node(number);
    is_size_known = content && content->promise == Promise::same_file;
    shown.size = node.restored_size.value_or(content ? content->size : node.item.status.size);
    shown.size = std::min<std::uint64_t>(shown.size, INT64_MAX);
  }
  return {number, shown, is_size_known};
}

// Others may read what they could read in the archive itself, as that is now.
void SourceTree::limit_access(fuse::Node number, FileStatus& shown) {
  FileStatus stored =
      number == fuse::kRoot ? status_of(options_.archive) : own_status_of(path_of(number));
  if (stored.kind == FileKind::link) stored = {};  // The way to its file may be closed to them.
  const std::uint32_t runs = shown.is_file() ? shown.mode & (stored.mode & 0444) >> 2 : 0;
  shown.mode = stored.exists() ? (stored.mode & 0555) | runs : 0500;
  shown.owner = stored.exists() ? stored.owner : own_user();
  shown.group = stored.group;
  if (number != fuse::kRoot) return;
  for (std::string path = real_path(options_.archive); path.size() > 1;) {
    path = std::string(parent_of(path));
    const Access above = access_of(path);
    const bool group_passes = above.acl.empty() && (above.permissions & 0010) != 0;
    if (group_passes && (above.permissions & 0001) != 0) continue;
    const bool keeps_group =
        group_passes && above.group == shown.group && access_of(options_.archive).acl.empty();
    shown.mode &= keeps_group ? 0770 : 0700;
    if (status_of(path).owner != shown.owner) shown.owner = own_user();
  }
}

std::vector<Metadata::Attribute> SourceTree::attributes(fuse::Node number) {
  const std::scoped_lock lock(mutex_);
  std::vector<Metadata::Attribute> shown;
  const Node& node = at(number);
  if (options_.allow_others && node.kind != FileKind::link) {
    const Bytes acl = access_of(path_of(number)).acl;
    if (!acl.empty()) shown.emplace_back(kAclAttribute, std::string(acl.begin(), acl.end()));
  }
  if (!node.item.entry || !node.item.entry->metadata) return shown;
  for (const Metadata::Attribute& attribute : node.item.entry->metadata->attributes) {
    if (attribute.first.starts_with("user.")) shown.push_back(attribute);
  }
  return shown;
}

std::string SourceTree::link_target(fuse::Node link) {
  const std::scoped_lock lock(mutex_);
  return at(link).item.entry->target;
}

SourceTree::Record SourceTree::record(fuse::Node file) {
  const std::scoped_lock lock(mutex_);
  return {path_of(file), at(file).item.name, content_of_node(file)};
}

std::string SourceTree::stored_path(fuse::Node number) {
  const std::scoped_lock lock(mutex_);
  return path_of(number);
}

void SourceTree::note_size(fuse::Node file, std::uint64_t size) {
  const std::scoped_lock lock(mutex_);
  at(file).restored_size = size;
}

bool SourceTree::is_replaced(fuse::Node file) {
  const std::scoped_lock lock(mutex_);
  const auto& children = refreshed(at(file).parent, true).children;
  const auto now = children.find(at(file).item.name);
  return now == children.end() || now->second != file;
}

}  // namespace qcodec
