#include "jobs/plan/comparison.h"

#include <algorithm>
#include <memory>
#include <span>

#include "container/wording.h"
#include "imageio/base/sha256.h"
#include "imageio/os/folders.h"
#include "imageio/os/names.h"
#include "jobs/manifest/stored_folder.h"

namespace qcodec {

namespace {

// Tells whether a tree has changed, short of reading it.
void add_to_fingerprint(const std::string& folder, std::size_t depth, Sha256Sink& hash) {
  try {
    check_depth(depth);
    for (const FolderEntry& entry : read_folder(folder)) {
      const FileStatus status = entry.status.is_file() ? entry.status : FileStatus();
      std::string line = std::to_string(depth) + '/' + entry.name;
      for (const std::uint64_t number : {status.size, status.identity.number,
                                         static_cast<std::uint64_t>(status.modified.seconds),
                                         std::uint64_t{status.modified.nanoseconds}}) {
        line.append("/").append(std::to_string(number));
      }
      hash.write({reinterpret_cast<const std::uint8_t*>(line.c_str()), line.size() + 1});
      if (entry.status.is_folder() && !entry.is_link) {
        add_to_fingerprint(joined(folder, entry.name), depth + 1, hash);
      }
    }
  } catch (const Error&) {
    // The comparison itself reports a folder that cannot be read.
  }
}

Sha256 fingerprint_of(const std::string& folder) {
  Sha256Sink hash;
  add_to_fingerprint(folder, 0, hash);
  return hash.finish();
}

class Comparison final : public Steward {
 public:
  explicit Comparison(PlanBuilder& builder)
      : builder_(&builder),
        archive_(builder.job.inputs.front()),
        source_(builder.job.options.against),
        real_source_(real_path(source_)),
        fingerprint_(fingerprint_of(source_)) {
    tasks_.reserve(builder.plan.tasks.size());
    for (Task& task : builder.plan.tasks) tasks_.push_back(&task);
    std::ranges::sort(tasks_, {}, input_of);
    compare(source_, &*builder.walked, 0);
    tasks_ = std::vector<Task*>();
    if (without_metadata_ == 0) return;
    builder.warn(archive_, "no manifest has the modes and owners of " +
                               counted(without_metadata_, "file") +
                               "; encoding again with `all` adds them, and recodes nothing");
  }

  std::vector<Report> finish(Totals& totals) override {
    const std::string obstacle = find_obstacle(totals);
    totals.may_delete_sources = obstacle.empty();
    if (obstacle.empty()) {
      totals.conclusion = "The sources may be deleted: " + archive_ + " holds every file of " +
                          source_ + " (" + counted(files_, "file") + "), byte for byte.";
      if (specials_ > 0) {
        totals.conclusion += " Not archived, as they hold no data: " + std::to_string(specials_) +
                             " pipes, sockets or devices.";
      }
      return {};
    }
    totals.conclusion = "Do not delete the sources: " + obstacle + ".";
    if (totals.failures > 0) return {};
    return {failure_of(source_, {ErrorKind::io, obstacle})};
  }

 private:
  static std::string_view input_of(const Task* task) { return task->input; }

  std::string find_obstacle(const Totals& totals) const {
    if (totals.failures > 0) return counted(totals.failures, "file") + " failed, as named above";
    if (holds_archive_) return "the archive lies among them, and would go too";
    if (files_ == 0) return "there is no file in " + source_ + " to compare";
    if (fingerprint_of(source_) != fingerprint_) return "they changed during the comparison";
    try {
      sync_volume(archive_);  // It may have been copied here a moment ago, and be only in memory.
    } catch (const Error& error) {
      return error.cause();
    }
    return "";
  }

  // `stored` is null if the archive has no such folder.
  void compare(const std::string& folder, const StoredFolder* stored, std::size_t depth) {
    try {
      check_depth(depth);
      const std::vector<FolderEntry> sources = read_folder(folder);
      std::vector<StoredItem> items = stored ? stored->items() : std::vector<StoredItem>();
      std::ranges::stable_sort(items, {}, &StoredItem::name);
      if (!stored && sources.empty()) refuse_absent(folder);
      for (const FolderEntry& source : sources) {
        const auto first = std::ranges::lower_bound(items, source.name, {}, &StoredItem::name);
        const auto end = std::ranges::upper_bound(items, source.name, {}, &StoredItem::name);
        compare_entry(joined(folder, source.name), source, stored, {first, end}, depth);
      }
    } catch (const Error& error) {
      builder_->refuse(folder, error);
    }
  }

  void compare_entry(const std::string& path, const FolderEntry& source, const StoredFolder* stored,
                     std::span<const StoredItem> named, std::size_t depth) {
    const auto find = [&](StoredItem::Kind kind) -> const StoredItem* {
      const auto found = std::ranges::find(named, kind, &StoredItem::kind);
      return found == named.end() ? nullptr : &*found;
    };
    if (source.status.is_folder() && !source.is_link) {
      if (source.status.identity == archive_identity_) return;
      const StoredItem* const item = find(StoredItem::Kind::folder);
      const auto inner = item ? std::optional(stored->enter(*item)) : std::nullopt;
      compare(path, inner ? &*inner : nullptr, depth + 1);
    } else if (source.status.is_file() || (!source.status.exists() && !source.is_link)) {
      ++files_;
      const StoredItem* const item = find(StoredItem::Kind::record);
      if (!item) return refuse_absent(path);
      pair(path, stored->path_of(*item), *item);
    } else if (source.is_link) {
      compare_link(path, source, named);
    } else {
      ++specials_;
      builder_->add_unread(path).settle(Task::Verdict::leave_out, why_unread(source.status));
    }
  }

  void pair(const std::string& source, const std::string& record, const StoredItem& item) {
    const auto found = std::ranges::lower_bound(tasks_, record, {}, input_of);
    if (found == tasks_.end() || (*found)->input != record) return refuse_absent(source);
    Task& task = **found;
    if (task.verdict != Task::Verdict::run && task.verdict != Task::Verdict::refuse) {
      return refuse_absent(source);
    }
    task.original = source;
    if (!item.entry || !item.entry->metadata) ++without_metadata_;
    if (own_status_of(record).kind == FileKind::link && lies_in_source(record)) {
      task.refuse({ErrorKind::io, "it is a link to a file among the sources", "copy that here"});
    }
  }

  void compare_link(const std::string& path, const FolderEntry& source,
                    std::span<const StoredItem> named) {
    const std::string target = read_link(path);
    const bool is_listed = std::ranges::any_of(
        named, [&](const StoredItem& item) { return item.entry && item.entry->target == target; });
    if (!is_listed) return refuse_absent(path);
    if (source.status.is_folder() && !lies_in_source(path)) {
      builder_->warn(path, "the link is archived, but the folder that it leads to is not");
    }
  }

  bool lies_in_source(const std::string& path) const {
    return !real_source_.empty() && is_within(real_path(path), real_source_);
  }

  void refuse_absent(const std::string& path) {
    builder_->refuse(path, {ErrorKind::io, "it is not in the archive", "encode with `update`"});
  }

  PlanBuilder* builder_;      // These two only while the plan is made.
  std::vector<Task*> tasks_;  // In order of input.
  const std::string archive_;
  const std::string source_;
  const std::string real_source_;
  const Identity archive_identity_ = status_of(archive_).identity;
  const bool holds_archive_ =
      lies_in_source(archive_) || archive_identity_ == status_of(source_).identity;
  const Sha256 fingerprint_;
  std::uint64_t files_ = 0;
  std::uint64_t specials_ = 0;
  std::uint64_t without_metadata_ = 0;
};

}  // namespace

void add_comparison(PlanBuilder& builder) {
  require(builder.walked.has_value(), "`against` takes an archive's folder");
  builder.plan.steward = std::make_unique<Comparison>(builder);
}

}  // namespace qcodec
