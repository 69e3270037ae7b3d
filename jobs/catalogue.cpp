#include "jobs/catalogue.h"

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <nlohmann/json.hpp>

#include "imageio/base/printable.h"
#include "jobs/manifest/layout.h"
#include "jobs/manifest/stored_folder.h"

namespace qcodec {

namespace {

using LineState = CatalogueLine::State;

class CatalogueWalk {
 public:
  explicit CatalogueWalk(const CatalogueObserver& observer) : observer_(observer) {}

  void list(const StoredFolder& folder, const std::string& path) const {
    if (folder.is_top()) check_manifest(*folder.archive());
    std::vector<StoredItem> items;
    try {
      items = folder.items();
    } catch (const Error& error) {
      observer_.on_trouble(failure_of(folder.path(), error));
    }
    for (const StoredItem& item : items) {
      if (item.kind == StoredItem::Kind::folder) {
        list(folder.enter(item), joined(path, item.name));
      } else if (item.entry) {
        give({*item.entry, joined(path, item.name), LineState::current,
              item.entry->content ? folder.path_of(item) : "", item.status, true});
      } else if (item.kind == StoredItem::Kind::record) {
        list_unlisted(folder, item, joined(path, item.name));
      }
    }
    if (folder.is_top()) list_earlier(folder, path);
  }

 private:
  void check_manifest(const Archive& archive) const {
    if (!archive.fault) return;
    const std::string path = joined(archive.root, layout::kManifest);
    const Error error(archive.fault->kind(), archive.fault->cause(), remedy_for(archive));
    observer_.on_trouble(archive.health == Archive::Health::one_copy
                             ? warning_about(path, error.what())
                             : failure_of(path, error));
  }

  void list_unlisted(const StoredFolder& folder, const StoredItem& item, std::string path) const {
    const std::string record = folder.path_of(item);
    Entry entry;
    try {
      entry.content = content_of(record);
      if (!entry.content) throw Error(ErrorKind::damaged, "its index cannot be read", "verify it");
    } catch (const Error& error) {
      return observer_.on_trouble(failure_of(record, error));
    }
    give({entry, std::move(path), LineState::unlisted, record, item.status,
          folder.archive() != nullptr});
  }

  void list_earlier(const StoredFolder& top, const std::string& path) const {
    const Archive& archive = *top.archive();
    const std::string& start = top.path_in_archive();
    for (const EntryPtr& entry : archive.manifest.earlier_within(start)) {
      if (entry->path == start) continue;
      const std::string record =
          entry->content ? joined(archive.root, layout::earlier_path(*entry)) : "";
      give({*entry, joined(path, entry->path.substr(start.size() + !start.empty())),
            LineState::earlier, record, record.empty() ? FileStatus() : status_of(record), true});
    }
  }

  void give(const CatalogueLine& line) const {
    observer_.on_line(line);
    if (line.is_missing()) observer_.on_trouble(failure_of(line.record, missing_record()));
  }

  const CatalogueObserver& observer_;
};

// ISO 8601, in UTC.
std::string time_of(const CatalogueLine& line) {
  namespace chrono = std::chrono;
  constexpr std::int64_t kYear0 = -62'167'219'200;
  constexpr std::int64_t kYear10000 = 253'402'300'800;
  const Timestamp time =
      line.entry.metadata ? line.entry.metadata->modified : line.record_status.modified;
  const chrono::sys_seconds instant(
      chrono::seconds(std::clamp(time.seconds, kYear0, kYear10000 - 1)));
  const auto day = chrono::floor<chrono::days>(instant);
  const chrono::year_month_day date(day);
  const auto second = static_cast<int>((instant - day).count());
  char text[64];
  std::snprintf(text, sizeof text, "%04d-%02u-%02uT%02d:%02d:%02dZ", int{date.year()},
                unsigned{date.month()}, unsigned{date.day()}, second / 3600, second / 60 % 60,
                second % 60);
  return text;
}

std::string right_aligned(const std::string& text, std::size_t width) {
  return std::string(width - std::min(width, text.size()), ' ') + text;
}

}  // namespace

void list_archive(const std::string& folder, const CatalogueObserver& observer) {
  CatalogueWalk(observer).list(StoredFolder(folder, Archive::Spare::ignore), "");
}

std::string catalogue_text(const CatalogueLine& line) {
  const Entry& entry = line.entry;
  const auto& content = entry.content;
  std::string text = content ? to_hex(content->sha256) : right_aligned("-", 2 * sizeof(Sha256));
  text += "  " + right_aligned(content ? std::to_string(content->size) : "-", 10);
  text += "  " + time_of(line) + "  " + line.path;
  if (!entry.target.empty()) text += " -> " + entry.target;

  List remarks;
  if (line.state == LineState::earlier) {
    remarks.add("earlier version " + std::to_string(entry.version) +
                (content ? " in " + line.record : ""));
  } else if (entry.version > 1) {
    remarks.add("version " + std::to_string(entry.version));
  }
  if (line.state == LineState::unlisted && line.is_under_manifest) remarks.add("unlisted");
  if (content && content->promise != Promise::same_file) remarks.add(name(content->promise));
  if (line.is_missing()) remarks.add("missing");
  if (!remarks.text().empty()) text += "  (" + remarks.text() + ")";
  return printable(text) + "\n";
}

std::string to_json(const CatalogueLine& line) {
  using Object = nlohmann::ordered_json;
  constexpr const char* kStates[] = {"current", "earlier", "unlisted"};
  const Entry& entry = line.entry;
  const auto& content = entry.content;
  const auto& metadata = entry.metadata;
  Object json = Object::object();
  json.get_ref<Object::object_t&>().reserve(20);  // Growing would copy every field.
  json["path"] = distinct_utf8(line.path);
  json["kind"] = entry.kind == Entry::Kind::link ? "link" : "file";
  json["state"] = kStates[static_cast<int>(line.state)];
  json["version"] = entry.version;
  json["bytes"] = content ? Object(content->size) : Object();
  json["sha256"] = content ? Object(to_hex(content->sha256)) : Object();
  json["format"] = content ? Object(valid_utf8(content->format)) : Object();
  json["promise"] = content ? Object(name(content->promise)) : Object();
  json["record"] = content ? Object(distinct_utf8(line.record)) : Object();
  json["record_bytes"] = line.record_status.is_file() ? Object(line.record_status.size) : Object();
  json["missing"] = line.is_missing();
  json["modified"] = time_of(line);
  json["mode"] = metadata ? Object(metadata->mode) : Object();
  json["owner"] = metadata ? Object(metadata->owner) : Object();
  json["group"] = metadata ? Object(metadata->group) : Object();
  if (!entry.target.empty()) json["target"] = distinct_utf8(entry.target);
  if (!entry.hard_link.empty()) json["hard_link"] = distinct_utf8(entry.hard_link);
  return json.dump(-1, ' ', /*ensure_ascii=*/true);
}

}  // namespace qcodec
