#include "jobs/manifest/manifest.h"

#include <string>

#include "imageio/base/sha256.h"
#include "imageio/os/names.h"

namespace qcodec {

namespace {

// What the paths below a folder start with.
std::string start_below(std::string_view folder) {
  return folder.empty() ? "" : std::string(folder) + '/';
}

// Those that start with `path` stand together, and include all within it.
template <typename Iterator>
std::vector<EntryPtr> collect_within(Iterator next, Iterator end, std::string_view path) {
  std::vector<EntryPtr> found;
  for (; next != end && next->second->path.starts_with(path); ++next) {
    if (is_within(next->second->path, path)) found.push_back(next->second);
  }
  return found;
}

}  // namespace

EntryPtr Manifest::find(std::string_view path) const {
  const auto found = current_.find(path);
  return found == current_.end() ? nullptr : found->second;
}

EntryPtr Manifest::find_earlier(std::string_view path, std::uint32_t version) const {
  const auto found = earlier_.find({path, version});
  return found == earlier_.end() ? nullptr : found->second;
}

std::vector<EntryPtr> Manifest::children_of(std::string_view folder) const {
  const std::string start = start_below(folder);
  std::vector<EntryPtr> children;
  auto next = current_.upper_bound(start);
  while (next != current_.end() && next->first.starts_with(start)) {
    const std::size_t slash = next->first.find('/', start.size());
    if (slash == std::string_view::npos) {
      children.push_back(next++->second);
    } else {
      next = current_.lower_bound(std::string(next->first.substr(0, slash)) + char{'/' + 1});
    }
  }
  return children;
}

std::vector<EntryPtr> Manifest::current_within(std::string_view path) const {
  return collect_within(current_.lower_bound(path), current_.end(), path);
}

std::vector<EntryPtr> Manifest::earlier_within(std::string_view path) const {
  return collect_within(earlier_.lower_bound({path, 0}), earlier_.end(), path);
}

EntryPtr Manifest::latest_earlier(std::string_view path) const {
  auto after = earlier_.upper_bound({path, UINT32_MAX});
  if (after == earlier_.begin()) return nullptr;
  const auto& [key, entry] = *std::prev(after);
  return key.first == path ? entry : nullptr;
}

bool Manifest::has_children(std::string_view folder) const {
  const std::string start = start_below(folder);
  const auto next = current_.upper_bound(start);
  return next != current_.end() && next->first.starts_with(start);
}

void Manifest::put(const EntryPtr& entry) {
  if (!entry->path.empty()) {
    const std::string_view parent = parent_of(entry->path);
    const EntryPtr above = find(parent);
    if (above && !above->is_folder()) throw_damaged("its path leads through a file or a link");
    if (!above) put(std::make_shared<Entry>(Entry{Entry::Kind::folder, std::string(parent)}));
  }
  auto place = current_.lower_bound(entry->path);
  if (place != current_.end() && place->first == entry->path) {
    if (place->second->is_folder() && !entry->is_folder() && has_children(entry->path)) {
      throw_damaged("its path is that of a folder");
    }
    place = current_.erase(place);
  }
  current_.emplace_hint(place, entry->path, entry);
}

void Manifest::apply(const ManifestChange& change) {
  const Entry& entry = *change.entry;
  switch (change.role) {
    case Role::current:
      put(change.entry);
      break;
    case Role::removed:
      if (has_children(entry.path)) throw_damaged("it removes a folder that is not empty");
      current_.erase(entry.path);
      break;
    case Role::earlier:
      if (entry.is_folder()) throw_damaged("it gives a folder a version");
      earlier_.erase({entry.path, entry.version});
      earlier_.try_emplace({entry.path, entry.version}, change.entry);
      break;
    case Role::purged:
      earlier_.erase({entry.path, entry.version});
      break;
    case Role::coming:
      break;
  }
}

void Manifest::write(ByteSink& output) const {
  Sha256Sink hash;
  const auto put_text = [&](const std::string& text) {
    const ByteView bytes(reinterpret_cast<const std::uint8_t*>(text.data()), text.size());
    hash.write(bytes);
    output.write(bytes);
  };
  put_text(to_text(ManifestStart()) + to_text(coding));
  for (const auto& [path, entry] : current_) {
    put_text(to_text(ManifestChange{Role::current, entry}) + sum_line(*entry));
  }
  for (const auto& [key, entry] : earlier_) put_text(to_text(ManifestChange{Role::earlier, entry}));
  const std::string end = to_text(ManifestEnd{hash.finish()});
  output.write({reinterpret_cast<const std::uint8_t*>(end.data()), end.size()});
}

}  // namespace qcodec
