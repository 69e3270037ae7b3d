// The walk of `encode`.

#include <algorithm>
#include <memory>

#include "imageio/os/names.h"
#include "imageio/os/shortcut.h"
#include "jobs/manifest/layout.h"
#include "jobs/manifest/stored_folder.h"
#include "jobs/plan/archivist.h"
#include "jobs/plan/builder.h"

namespace qcodec {

namespace {

class SourceWalk {
 public:
  explicit SourceWalk(PlanBuilder& builder) : builder_(builder), job_(builder.job) {}

  void add_all(const std::string& output, const WaitObserver& on_wait) {
    Place top;
    const bool is_apart = !output.empty() && job_.options.recursive && !writes_in_place(output);
    require(is_apart || !job_.options.update, "`update` needs an archive apart from its sources");
    if (is_apart) {
      auto archivist = std::make_unique<Archivist>(builder_, on_wait);
      top.shelf = archivist->open(output);
      archivist_ = archivist.get();
      builder_.plan.steward = std::move(archivist);
    }
    top.mirror = Mirror(output, top.shelf ? Mirror::Care::strict : Mirror::Care::plain);

    for (const std::string& input : job_.inputs) {
      if (!is_walked(job_, input)) {
        add_named(input, top);
      } else if (job_.inputs.size() == 1 || name_of_folder(input).empty()) {
        attempt(input, [&] {
          const std::vector<FolderEntry> entries = read_folder(input);
          if (top.shelf) archivist_->add_top(*top.shelf, input);
          add_entries(input, status_of(input), entries, top);
        });
      } else {
        add_folder(input, {name_of_folder(input), status_of(input)}, top);
      }
    }
  }

 private:
  struct Place {
    Mirror mirror;
    std::optional<Archivist::Shelf> shelf;  // If it is in an archive.
    std::size_t depth = 0;
  };

  bool writes_in_place(const std::string& output) const {
    return std::ranges::any_of(job_.inputs, [&](const std::string& input) {
      if (!is_walked(job_, input)) return false;
      const std::string name = job_.inputs.size() == 1 ? "" : name_of_folder(input);
      return status_of(joined(output, name)).identity == status_of(input).identity;
    });
  }

  template <typename Step>
  void attempt(const std::string& input, Step step) {
    try {
      step();
    } catch (const Error& error) {
      builder_.refuse(input, error);
    }
  }

  void add_named(const std::string& input, Place& place) {
    Task& task = builder_.add_named(input);
    if (is_standard_stream(input)) {
      task.output = input;
    } else if (layout::is_plain_name(leaf_of(input)) && !status_of(input).is_folder()) {
      give_output(task, {std::string(leaf_of(input)), status_of(input)}, place);
    } else {
      task.output = input + ".qci";  // Opening it will say what is wrong.
    }
  }

  void give_output(Task& task, const FolderEntry& source, Place& place) {
    try {
      const std::string name = layout::record_name(source.name);
      place.mirror.occupant(name);
      task.output = place.mirror.place(name, parent_of(task.input));
      if (place.shelf) archivist_->add_source(*place.shelf, source, task);
    } catch (const Error& error) {
      task.refuse(error);
    }
  }

  void add_folder(const std::string& folder, const FolderEntry& source, Place& above) {
    attempt(folder, [&] {
      check_depth(above.depth + 1);
      const std::vector<FolderEntry> entries = read_folder(folder);
      const bool is_moved =
          above.shelf && above.shelf->path.empty() && source.name == layout::kOwnFolder;
      if (above.shelf) archivist_->make_way_for_folder(*above.shelf, source.name, folder);
      Place place{above.mirror.enter(is_moved ? layout::kSourcesOwnFolder : source.name, folder),
                  std::nullopt, above.depth + 1};
      if (above.shelf) {
        place.shelf =
            archivist_->add_folder(*above.shelf, source.name, folder, place.mirror.path());
      } else if (archivist_ && layout::is_archive(place.mirror.path())) {
        place.shelf = archivist_->open(place.mirror.path());
        place.mirror = Mirror(place.mirror.path(), Mirror::Care::strict);
      }
      add_entries(folder, source.status, entries, place);
    });
  }

  void add_entries(const std::string& folder, const FileStatus& status,
                   const std::vector<FolderEntry>& entries, Place& place) {
    const Mirror& mirror = place.mirror;
    const Shortcut to_sources(folder);
    const Shortcut to_outputs(mirror.path());
    if (!mirror.is_beside_input())
      builder_.plan.mirrors.push_back({mirror.path(), status.modified});
    std::set<std::string> companions;
    if (mirror.is_beside_input() || status_of(mirror.path()).identity == status.identity) {
      std::vector<std::string_view> taken;
      for (const FolderEntry& entry : entries) {
        if (entry.status.is_file() && takes(entry.name)) taken.emplace_back(entry.name);
      }
      companions = builder_.companions_of(std::move(taken), true);
    }
    for (const FolderEntry& entry : entries) {
      const bool could_be_output = entry.status.is_file() || layout::is_first_half(entry.name);
      if (could_be_output && companions.contains(entry.name)) {
        ++builder_.plan.passed_over;
      } else if (!entry.status.is_folder() || entry.is_link) {
        add_file(joined(folder, entry.name), entry, place);
      } else if (!builder_.is_output_folder(entry.status)) {
        add_folder(joined(folder, entry.name), entry, place);
      }
    }
  }

  void add_file(std::string path, const FolderEntry& source, Place& place) {
    const bool is_kept_as_link = source.is_link && place.shelf;
    if (!source.status.is_file() && (source.status.exists() || is_kept_as_link)) {
      Task& task = builder_.add_unread(std::move(path));
      task.settle(Task::Verdict::leave_out, why_unread(source.status));
      try {
        if (is_kept_as_link) archivist_->add_source(*place.shelf, source, task);
      } catch (const Error& error) {
        task.refuse(error);
      }
    } else if (takes(source.name)) {
      give_output(builder_.add(std::move(path), source.status), source, place);
    } else {
      builder_.add_unread(std::move(path))
          .settle(Task::Verdict::pass_over,
                  is_draft(source.name) ? "it is an unfinished output" : "it is a .qci already",
                  "`all` takes it too");
    }
  }

  static bool is_draft(std::string_view name) { return name.ends_with(OutputFile::kDraftSuffix); }

  bool takes(std::string_view name) const {
    return job_.options.encoding.all || !(layout::without_qci(name) || is_draft(name));
  }

  PlanBuilder& builder_;
  const Job& job_;
  Archivist* archivist_ = nullptr;
};

}  // namespace

const char* why_unread(const FileStatus& status) {
  if (status.is_folder()) return "links to folders are not followed";
  return status.exists() ? "pipes, sockets and devices are not read" : "the link leads nowhere";
}

void add_sources(PlanBuilder& builder, const std::string& output, const WaitObserver& on_wait) {
  SourceWalk(builder).add_all(output, on_wait);
}

}  // namespace qcodec
