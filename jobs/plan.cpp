#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "imageio/os/folders.h"
#include "jobs/file_names.h"
#include "jobs/job.h"

namespace qcodec {

namespace {

using Entry = FolderEntry;

std::optional<Identity> identity_of(const Path& path) {
  const FileStatus status = status_of(path);
  return status.exists() ? std::optional(status.identity) : std::nullopt;
}

bool is_folder(const Path& path) {
  return !is_standard_stream(path) && status_of(path).is_folder();
}

class Planner {
 public:
  explicit Planner(const Job& job) : job_(job), output_(job.output) {}

  Plan plan() && {
    const bool into_folder = writes_into_folder();
    if (into_folder) make_output_folder();
    for (const std::string& input : job_.inputs) {
      if (job_.options.recursive && is_folder(input)) {
        add_folder(input, job_.inputs.size() == 1 ? output_ : mirror_of(input, output_));
      } else if (into_folder || output_.empty()) {
        add_beside_or_into(input, output_);
      } else {
        Task& task = add_task(input);
        task.output = job_.output;
        task.output_chosen = true;
      }
    }
    refuse_clashes();
    if (job_.action == Action::verify || job_.action == Action::repair) refuse_finding_nothing();
    return std::move(plan_);
  }

 private:
  bool writes_into_folder() const {
    if (output_.empty()) return false;
    return job_.inputs.size() != 1 || !output_.has_filename() || is_folder(output_) ||
           (job_.options.recursive && is_folder(job_.inputs.front()));
  }

  void make_output_folder() {
    require(!is_output_stream(output_) && (is_folder(output_) || !is_taken(output_)),
            "with several inputs, `output` must name a folder");
    require(std::ranges::count(job_.inputs, "-") == 0,
            "standard input needs `output` to name a file");
    if (job_.options.recursive && job_.inputs.size() == 1 && is_folder(job_.inputs.front())) {
      make_folders(Path(absolute_path(output_)).parent_path());
      make_folder_like(job_.inputs.front(), output_);
    }
    make_folders(output_);
    output_identity_ = identity_of(output_);
  }

  // An empty path stands for "beside the input" throughout.
  static Path mirror_of(const Path& folder, const Path& into) {
    if (into.empty()) return {};
    return into / Path(absolute_path(folder)).filename();
  }

  Task& add_unread(const Path& input) {
    Task& task = plan_.tasks.emplace_back();
    task.input = input;
    return task;
  }

  Task& add_task(const Path& input) {
    Task& task = add_unread(input);
    const FileStatus status = is_standard_stream(input) ? FileStatus() : status_of(input);
    if (status.is_file()) task.size = status.size;
    if (status.exists()) inputs_.insert(status.identity);
    return task;
  }

  void add_beside_or_into(const Path& input, const Path& folder) {
    Task& task = add_task(input);
    if (!has_output(job_.action)) return;
    if (is_standard_stream(input)) {
      task.output = input;
    } else if (job_.action == Action::repair && !folder.empty()) {
      task.output = folder / input.filename();
    } else if (const auto name = output_name(input.filename(), job_.action, job_.options)) {
      task.output = (folder.empty() ? input.parent_path() : folder) / *name;
    }
  }

  void add_folder(const Path& folder, const Path& mirror) {
    std::vector<Entry> entries;
    try {
      entries = read_folder(folder);
      if (!mirror.empty()) make_mirror(folder, mirror);
    } catch (const Error& error) {
      return add_task(folder).settle(Task::Verdict::refuse, error.cause(), error.remedy());
    }
    const bool in_place = mirror.empty() || identity_of(mirror) == identity_of(folder);
    const std::set<Path> companions = companions_among(entries, in_place);
    for (const Entry& entry : entries) add_entry(folder / entry.name, entry, mirror, companions);
  }

  void make_mirror(const Path& folder, const Path& mirror) {
    const Timestamp modified = status_of(folder).modified;
    if (!make_folder_like(folder, mirror) && !is_folder(mirror)) {
      throw Error(ErrorKind::io, "cannot make the folder " + mirror.string(),
                  "check what is in its way");
    }
    plan_.mirrors.push_back({mirror, modified});
  }

  static bool is_draft(const Path& path) {
    return path.native().ends_with(OutputFile::kDraftSuffix);
  }

  bool takes(const Path& path) const {
    if (job_.action != Action::encode) return has_qci_extension(path);
    return job_.options.encoding.all || !(has_qci_extension(path) || is_draft(path));
  }

  // The names that another file's task accounts for: its output, or the source of a .qci.
  std::set<Path> companions_among(std::vector<Entry> entries, bool in_place) const {
    // An output that could be taken for an input has a longer name than its own input.
    std::ranges::sort(entries, {}, [](const Entry& entry) { return entry.name.size(); });
    std::set<Path> companions;
    for (const Entry& entry : entries) {
      const Path name = entry.name;
      if (!entry.status.is_file() || !takes(name) || companions.contains(name)) continue;
      if (job_.action != Action::encode && !takes(name.stem())) companions.insert(name.stem());
      if (!in_place || !has_output(job_.action)) continue;
      const std::optional<Path> output = output_name(name, job_.action, job_.options);
      if (output && output->native().size() > name.native().size()) companions.insert(*output);
    }
    return companions;
  }

  void add_entry(const Path& path, const Entry& entry, const Path& mirror,
                 const std::set<Path>& companions) {
    if (entry.status.is_folder()) {
      if (entry.is_link) {
        add_unread(path).settle(Task::Verdict::leave_out, "links to folders are not followed");
      } else if (identity_of(path) != output_identity_ || !output_identity_) {
        add_folder(path, mirror.empty() ? mirror : mirror / path.filename());
      }
    } else if (entry.status.exists() && !entry.status.is_file()) {
      add_unread(path).settle(Task::Verdict::leave_out, "pipes, sockets and devices are not read");
    } else if (companions.contains(path.filename())) {
      ++plan_.passed_over;
    } else if (takes(path)) {
      add_beside_or_into(path, mirror);
    } else if (job_.action == Action::encode) {
      add_unread(path).settle(
          Task::Verdict::pass_over,
          is_draft(path) ? "it is an unfinished output" : "it is a .qci already",
          "`all` takes it too");
    } else {
      add_unread(path).settle(Task::Verdict::pass_over, "its name does not end in .qci");
    }
  }

  // An empty folder, such as a disk that is not mounted, must not pass for a sound archive.
  void refuse_finding_nothing() {
    const bool found = std::ranges::any_of(plan_.tasks, [](const Task& task) {
      return task.verdict == Task::Verdict::run || task.verdict == Task::Verdict::refuse;
    });
    if (found) return;
    for (const std::string& input : job_.inputs) {
      add_unread(input).settle(Task::Verdict::refuse, "there is no .qci file in this folder",
                               "check the path");
    }
  }

  void refuse_clashes() {
    std::map<std::pair<std::optional<Identity>, std::string>, Task*> writers;
    for (Task& task : plan_.tasks) {
      const Path output = task.output;
      if (output.empty() || is_output_stream(output)) continue;
      const auto folder = identity_of(output.parent_path() / ".");
      const auto [first, is_first] = writers.try_emplace({folder, output.filename()}, &task);
      const auto existing = identity_of(output);
      if (existing && inputs_.contains(*existing)) {
        task.settle(Task::Verdict::refuse, "its output " + task.output + " is an input",
                    "choose another with `output`");
      } else if (folder && !is_first) {
        refuse_shared(task, *first->second);
        refuse_shared(*first->second, task);
      }
    }
  }

  static void refuse_shared(Task& task, const Task& rival) {
    task.settle(Task::Verdict::refuse,
                "it would share the output " + task.output + " with " + rival.input,
                "give them different folders");
  }

  const Job& job_;
  const Path output_;
  std::optional<Identity> output_identity_;
  std::set<Identity> inputs_;
  Plan plan_;
};

}  // namespace

Plan plan_job(const Job& job) {
  check_job(job);
  return Planner(job).plan();
}

void finish_plan(const Plan& plan) {
  for (const auto& [folder, modified] : plan.mirrors) set_folder_modified(folder, modified);
}

}  // namespace qcodec
