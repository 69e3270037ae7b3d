// The walk of every action that reads .qci files.

#include <algorithm>
#include <memory>

#include "imageio/os/names.h"
#include "imageio/os/shortcut.h"
#include "jobs/file_names.h"
#include "jobs/manifest/layout.h"
#include "jobs/manifest/stored_folder.h"
#include "jobs/plan/builder.h"
#include "jobs/plan/manifest_copier.h"
#include "jobs/plan/restorer.h"

namespace qcodec {

namespace {

// Whether a decoded tree stands for the sources, and is not some pages of them or what is left.
bool restores_sources(const Job& job) {
  return job.action == Action::decode && output_name("a.b.qci", job.action, job.options) == "a.b";
}

class RecordWalk {
 public:
  explicit RecordWalk(PlanBuilder& builder) : builder_(builder), job_(builder.job) {
    if (restores_sources(job_)) restorer_ = make_steward<Restorer>();
    if (job_.action == Action::repair) copier_ = make_steward<ManifestCopier>();
  }

  void add_all(const std::string& output) {
    Mirror top(has_output(job_.action) ? output : "", Mirror::Care::plain);
    const auto spare = job_.action == Action::verify || job_.action == Action::repair
                           ? Archive::Spare::check
                           : Archive::Spare::ignore;
    for (const std::string& input : job_.inputs) {
      if (!is_walked(job_, input)) {
        add_named(input, top);
        continue;
      }
      const std::string name = job_.inputs.size() == 1 ? "" : name_of_folder(input);
      add_folder(builder_.walked.emplace(input, spare), status_of(input), top, name, archives_);
    }
  }

 private:
  template <typename Kind>
  Kind* make_steward() {
    auto steward = std::make_unique<Kind>(job_.options);
    Kind* const result = steward.get();
    builder_.plan.steward = std::move(steward);
    return result;
  }

  bool audits() const { return job_.action != Action::info && job_.action != Action::heatmap; }

  void add_named(const std::string& input, Mirror& mirror) {
    Task& task = builder_.add_named(input);
    if (!has_output(job_.action)) return;
    std::string_view home = parent_of(input);
    std::string stored(leaf_of(input));
    const std::optional<std::string> long_name = layout::long_name(leaf_of(home), stored);
    if (is_standard_stream(input)) {
      task.output = input;
    } else if (long_name) {
      give_output(task, *long_name + ".qci", joined(leaf_of(home), stored), parent_of(home),
                  mirror);
    } else {
      give_output(task, stored, stored, home, mirror);
    }
  }

  // The .qci is at `stored` in `home`. It would be called `name` if names could have any length.
  void give_output(Task& task, const std::string& name, const std::string& stored,
                   std::string_view home, Mirror& mirror) {
    try {
      const std::optional<Path> output = job_.action == Action::repair && !mirror.is_beside_input()
                                             ? stored
                                             : output_name(name, job_.action, job_.options);
      if (!output) return;
      task.output = mirror.place(output->native(), home);
      check_occupant(task, mirror.is_beside_input() && task.listed
                               ? own_status_of(task.output)
                               : mirror.occupant(output->native()));
    } catch (const Error& error) {
      task.refuse(error);
    }
  }

  // An earlier run may have made a link that a manifest asked for. Nothing is written through it.
  void check_occupant(Task& task, const FileStatus& occupant) const {
    if (!occupant.exists() || occupant.is_file()) return;
    const bool is_link = occupant.kind == FileKind::link;
    if (is_link && restorer_ && task.listed && task.listed->target == read_link(task.output)) {
      task.verdict = Task::Verdict::done;
    } else if (!is_link || is_output_stream(task.output)) {
      throw Error(ErrorKind::io, task.output + " exists, and is no plain file", "remove it");
    } else if (!job_.options.force) {
      throw Error(ErrorKind::io, task.output + " exists, and is a link",
                  "use `force` to replace it");
    }
  }

  // Its outputs go to `name` in `above`.
  void add_folder(const StoredFolder& folder, const FileStatus& status, Mirror& above,
                  const std::string& name, std::uint32_t archive) {
    try {
      const Shortcut to_records(folder.path());
      const Shortcut to_outputs(above.path());
      const std::vector<StoredItem> items = folder.items();
      std::optional<Mirror> strict;
      if (folder.is_top()) strict.emplace(above.path(), Mirror::Care::strict);
      Mirror& parent = strict ? *strict : above;
      Mirror mirror = name.empty() ? parent : parent.enter(name, folder.path());
      if (folder.is_top()) {
        archive = archives_++;
        if (audits()) check_manifest(*folder.archive());
      }
      if (!mirror.is_beside_input()) add_mirror(folder, status, mirror, name.empty());
      add_items(folder, status, items, mirror, archive);
      if (folder.is_top()) add_earlier(folder, mirror);
    } catch (const Error& error) {
      builder_.refuse(folder.path(), error);
    }
  }

  void check_manifest(const Archive& archive) {
    const std::string path = joined(archive.root, layout::kManifest);
    if (archive.fault) {
      const bool is_only_private = archive.fault->kind() == ErrorKind::io;
      const bool loses_nothing = archive.health == Archive::Health::one_copy;
      const Error error(archive.fault->kind(), archive.fault->cause(), remedy_for(archive));
      if (job_.action == Action::verify || !(loses_nothing || is_only_private)) {
        builder_.refuse(path, error);
      } else {
        builder_.warn(path, error.what());
      }
    }
    if (archive.has_journal) {
      builder_.warn(archive.root, "a run on this archive is under way, or was cut short");
    }
    const std::string damaged = joined(archive.root, layout::kDamagedManifest);
    if (is_taken(damaged)) {
      builder_.warn(damaged,
                    "the manifest was rebuilt after damage; delete this once you have checked "
                    "that no record is missing");
    }
  }

  void add_mirror(const StoredFolder& folder, const FileStatus& status, const Mirror& mirror,
                  bool is_users_own) {
    const EntryPtr entry = folder.entry();
    if (restorer_ && entry && entry->metadata && (!is_users_own || mirror.was_empty())) {
      restorer_->add_folder(mirror.path(), entry);
      return;
    }
    if (restorer_ && entry && entry->metadata &&
        !entry->metadata->has_mode_and_owners_of(status_of(mirror.path()))) {
      builder_.warn(mirror.path(), "it was not empty, and so keeps its own mode and owner");
    }
    if (status.exists()) builder_.plan.mirrors.push_back({mirror.path(), status.modified});
  }

  std::set<std::string> companions_among(const std::vector<StoredItem>& items,
                                         bool in_place) const {
    const auto is_foreign = [](const StoredItem& item) {
      return item.kind == StoredItem::Kind::foreign;
    };
    if (!(in_place && has_output(job_.action)) && std::ranges::none_of(items, is_foreign))
      return {};
    std::vector<std::string_view> taken;
    for (const StoredItem& item : items) {
      if (item.kind == StoredItem::Kind::record && item.status.is_file()) {
        taken.emplace_back(item.stored);
      }
    }
    return builder_.companions_of(std::move(taken), in_place);
  }

  void add_items(const StoredFolder& folder, const FileStatus& status,
                 const std::vector<StoredItem>& items, Mirror& mirror, std::uint32_t archive) {
    const bool in_place =
        mirror.is_beside_input() || status_of(mirror.path()).identity == status.identity;
    const std::set<std::string> companions = companions_among(items, in_place);
    for (const StoredItem& item : items) {
      if (item.kind == StoredItem::Kind::folder) {
        add_subfolder(folder, item, mirror, archive);
      } else if (item.kind == StoredItem::Kind::link) {
        const std::string& home = mirror.is_beside_input() ? folder.path() : mirror.path();
        if (restorer_)
          restorer_->add_link(folder.path_of(item), joined(home, item.name), item.entry);
      } else if (item.status.exists() && !item.status.is_file()) {
        builder_.add_unread(folder.path_of(item))
            .settle(Task::Verdict::leave_out, why_unread(item.status));
      } else if (!item.entry && companions.contains(item.stored)) {
        ++builder_.plan.passed_over;
      } else if (item.kind == StoredItem::Kind::record) {
        add_record(folder, item, mirror, archive);
      } else {
        builder_.add_unread(folder.path_of(item))
            .settle(Task::Verdict::pass_over, "its name does not end in .qci");
      }
    }
  }

  void add_subfolder(const StoredFolder& folder, const StoredItem& item, Mirror& mirror,
                     std::uint32_t archive) {
    if (item.status.exists() && builder_.is_output_folder(item.status)) return;
    const StoredFolder inner = folder.enter(item);
    if (item.entry && item.entry->is_archive && !inner.is_top() && audits()) {
      builder_.refuse(inner.path(), {ErrorKind::damaged,
                                     "it was an archive of its own, but its manifest is missing",
                                     "put it back from another copy"});
    }
    const bool keeps_layout = job_.action == Action::repair;
    if (keeps_layout && item.stored == layout::kSourcesOwnFolder) {
      mirror.enter(layout::kOwnFolder, joined(folder.path(), layout::kOwnFolder));
    }
    add_folder(inner, item.status, mirror, keeps_layout ? item.stored : item.name, archive);
  }

  void add_record(const StoredFolder& folder, const StoredItem& item, Mirror& mirror,
                  std::uint32_t archive) {
    if (item.is_missing) {
      if (audits()) builder_.refuse(folder.path_of(item), missing_record());
      return;
    }
    Task& task = builder_.add(folder.path_of(item), item.status);
    if (audits()) {
      task.listed = item.entry;
      task.archive = archive;
      task.is_unlisted = folder.archive() && folder.archive()->has_listing() && !item.entry;
      if (!folder.archive() && job_.action == Action::verify) ++builder_.plan.without_manifest;
    }
    if (!has_output(job_.action)) return;
    const bool is_long = !parent_of(item.stored).empty();
    give_output(task, is_long ? item.name + ".qci" : item.stored, item.stored, folder.path(),
                mirror);
  }

  // An audit covers them, and a repaired copy of a whole archive has them.
  void add_earlier(const StoredFolder& top, Mirror& mirror) {
    const Archive& archive = *top.archive();
    const bool copies = copier_ && !mirror.is_beside_input() && top.path_in_archive().empty() &&
                        status_of(mirror.path()).identity != status_of(top.path()).identity;
    if (job_.action != Action::verify && !copies) return;
    const std::string own = joined(archive.root, layout::kOwnFolder);
    if (copies && archive.has_listing()) {
      mirror.enter(layout::kOwnFolder, own);
      copier_->add(archive.manifest, mirror.path());
    }
    for (const EntryPtr& entry : archive.manifest.earlier_within(top.path_in_archive())) {
      if (!entry->content) continue;
      const std::string stored = layout::earlier_path(*entry);
      const std::string path = joined(archive.root, stored);
      const FileStatus status = status_of(path);
      if (!status.is_file()) {
        builder_.refuse(path, missing_record());
        continue;
      }
      if (copies) make_parents(mirror, stored, own);
      Task& task = builder_.add(path, status);
      task.listed = entry;
      if (!copies) continue;
      task.output = joined(mirror.path(), stored);
      if (is_output_stream(task.output)) task.refuse({ErrorKind::io, task.output + " is a pipe"});
    }
  }

  static void make_parents(Mirror& mirror, std::string_view path, const std::string& original) {
    const std::size_t slash = path.find('/');
    if (slash == std::string_view::npos) return;
    Mirror inner = mirror.enter(path.substr(0, slash), original);
    make_parents(inner, path.substr(slash + 1), original);
  }

  PlanBuilder& builder_;
  const Job& job_;
  Restorer* restorer_ = nullptr;
  ManifestCopier* copier_ = nullptr;
  std::uint32_t archives_ = 0;
};

}  // namespace

void add_records(PlanBuilder& builder, const std::string& output) {
  RecordWalk(builder).add_all(output);
}

}  // namespace qcodec
