#include "jobs/manifest/adoption.h"

#include <algorithm>
#include <charconv>
#include <map>

#include "container/model_table.h"
#include "container/reader.h"
#include "imageio/os/file.h"
#include "jobs/manifest/layout.h"
#include "jobs/manifest/stored_folder.h"

namespace qcodec {

namespace {

// No record says what options it was made with, so they vote by what they hold.
class CodingPoll {
 public:
  void add(const Reader& record) {
    ++parities_[record.protection() ? record.protection()->percent : 0];
    constexpr std::size_t kPagesAsked = 3;
    for (std::size_t page = 0; page < std::min(record.page_count(), kPagesAsked); ++page) {
      for (const PlaneSummary& plane : record.summary(page).planes) {
        if (plane.model != ModelId::uniform) best_ += is_mixing(plane.model) ? 1 : -1;
        if (has_matching(plane.model)) matching_ += plane.matching ? 1 : -1;
      }
    }
  }

  ArchiveCoding result() const {
    ArchiveCoding coding{.best = best_ > 0, .matching = best_ <= 0 || matching_ >= 0};
    std::size_t most = 0;
    for (const auto& [percent, count] : parities_) {
      if (count >= most) coding.protect = percent;
      most = std::max(most, count);
    }
    return coding;
  }

 private:
  std::map<std::uint8_t, std::size_t> parities_;
  std::int64_t best_ = 0;
  std::int64_t matching_ = 0;
};

class Adopter {
 public:
  Adopter(const std::shared_ptr<Archive>& archive, const Adoption& adoption)
      : archive_(archive), manifest_(archive->manifest), adoption_(adoption) {}

  ArchiveCoding run() && {
    const std::string versions = joined(archive_->root, layout::kVersions);
    if (own_status_of(versions).is_folder()) {
      for (const std::string& name : names_in(versions)) {
        std::uint32_t version = 0;
        std::from_chars(name.data(), name.data() + name.size(), version);
        if (version == 0 || std::to_string(version) != name) continue;
        walk({joined(versions, name), {}, Archive::Spare::ignore}, "", version);
      }
    }
    walk({archive_->root, {archive_, ""}, Archive::Spare::ignore}, "", std::nullopt);
    return poll_.result();
  }

 private:
  void walk(const StoredFolder& folder, const std::string& path,
            std::optional<std::uint32_t> earlier) {
    attempt(folder.path(), [&] {
      for (const StoredItem& item : folder.items()) {
        if (item.is_missing || !layout::is_plain_name(item.name)) continue;
        if (std::ranges::count(adoption_.sources, item.status.identity) > 0) continue;
        const std::string stored = folder.path_of(item);
        std::string inner = joined(path, item.name);
        if (earlier && inner == layout::kSourcesOwnFolder) inner = layout::kOwnFolder;
        if (item.kind == StoredItem::Kind::folder && !layout::is_archive(stored)) {
          adoption_.on_found(stored);
          walk(folder.enter(item), inner, earlier);
        } else if (item.kind == StoredItem::Kind::record && !item.entry) {
          attempt(stored, [&] { adopt(stored, item, std::move(inner), earlier); });
        }
      }
    });
  }

  void adopt(const std::string& stored, const StoredItem& item, std::string path,
             std::optional<std::uint32_t> earlier) {
    if (earlier && manifest_.find_earlier(path, *earlier)) return;
    if (item.stored != layout::record_name(item.name)) throw_damaged("its .qci is in capitals");
    if (!earlier && manifest_.find(path)) throw_damaged("something else is listed at its path");
    const FileSource file(stored);
    const Reader record(file, {.limits = {.max_pages = UINT64_MAX}});
    const EntryPtr latest = manifest_.latest_earlier(path);
    const Entry entry{.path = std::move(path),
                      .version = earlier.value_or(latest ? latest->version + 1 : 1),
                      .content = Content::of(record.source())};
    adoption_.on_found(stored);
    manifest_.apply({earlier ? Role::earlier : Role::current, std::make_shared<Entry>(entry)});
    try {
      if (!earlier) poll_.add(record);
    } catch (const Error&) {
      // It is listed all the same, and an audit will tell of the damage.
    }
  }

  void attempt(const std::string& stored, const std::function<void()>& step) const {
    try {
      step();
    } catch (const Error& error) {
      adoption_.on_failure(stored, error.cause());
    }
  }

  const std::shared_ptr<Archive>& archive_;
  Manifest& manifest_;
  const Adoption& adoption_;
  CodingPoll poll_;
};

}  // namespace

ArchiveCoding adopt_records(const std::shared_ptr<Archive>& archive, const Adoption& adoption) {
  return Adopter(archive, adoption).run();
}

}  // namespace qcodec
