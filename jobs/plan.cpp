#include <fcntl.h>
#include <sys/stat.h>

#include <algorithm>
#include <map>
#include <set>
#include <system_error>
#include <utility>

#include "jobs/file_names.h"
#include "jobs/job.h"

namespace qcodec {

namespace {

using Entry = std::filesystem::directory_entry;

// The same for every name of a file.
using Identity = std::pair<dev_t, ino_t>;

std::optional<struct stat> status_of(const Path& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0) return std::nullopt;
  return status;
}

std::optional<Identity> identity_of(const Path& path) {
  const auto status = status_of(path);
  if (!status) return std::nullopt;
  return Identity(status->st_dev, status->st_ino);
}

bool is_folder(const Path& path) {
  std::error_code ignored;
  return !is_standard_stream(path) && is_directory(path, ignored);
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
    std::error_code error;
    if (job_.options.recursive && job_.inputs.size() == 1 && is_folder(job_.inputs.front())) {
      create_directories((absolute(output_) / "").parent_path().parent_path(), error);
      make_folder_like(job_.inputs.front(), output_);
    }
    create_directories(output_, error);
    if (error) {
      throw Error(ErrorKind::io, job_.output + ": cannot make the folder: " + error.message());
    }
    output_identity_ = identity_of(output_);
  }

  // An empty path stands for "beside the input" throughout.
  static Path mirror_of(const Path& folder, const Path& into) {
    if (into.empty()) return {};
    const Path plain = (absolute(folder) / "").lexically_normal();
    return into / plain.parent_path().filename();
  }

  Task& add_unread(const Path& input) {
    Task& task = plan_.tasks.emplace_back();
    task.input = input;
    return task;
  }

  Task& add_task(const Path& input) {
    Task& task = add_unread(input);
    if (const auto status = is_standard_stream(input) ? std::nullopt : status_of(input)) {
      if (S_ISREG(status->st_mode)) task.size = status->st_size;
      inputs_.emplace(status->st_dev, status->st_ino);
    }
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
    std::error_code error;
    std::vector<Entry> entries;
    std::filesystem::directory_iterator next(folder, error);
    for (; !error && next != end(next); next.increment(error)) entries.push_back(*next);
    if (error) {
      add_task(folder).settle(Task::Verdict::refuse, "cannot read the folder: " + error.message(),
                              "check its permissions");
    } else if (mirror.empty() || make_mirror(folder, mirror)) {
      std::sort(entries.begin(), entries.end());
      const bool in_place = mirror.empty() || identity_of(mirror) == identity_of(folder);
      const std::set<Path> companions = companions_among(entries, in_place);
      for (const Entry& entry : entries) add_entry(entry, mirror, companions);
    }
  }

  bool make_mirror(const Path& folder, const Path& mirror) {
    const auto original = status_of(folder);
    make_folder_like(folder, mirror);
    if (!original || !is_folder(mirror)) {
      add_task(folder).settle(Task::Verdict::refuse, "cannot make the folder " + mirror.string(),
                              "check what is in its way");
      return false;
    }
    plan_.mirrors.push_back({mirror, original->st_mtim});
    return true;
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
    std::ranges::sort(entries, {}, [](const Entry& entry) { return entry.path().native().size(); });
    std::set<Path> companions;
    for (const Entry& entry : entries) {
      const Path name = entry.path().filename();
      std::error_code ignored;
      if (!entry.is_regular_file(ignored) || !takes(name) || companions.contains(name)) continue;
      if (job_.action != Action::encode && !takes(name.stem())) companions.insert(name.stem());
      if (!in_place || !has_output(job_.action)) continue;
      const std::optional<Path> output = output_name(name, job_.action, job_.options);
      if (output && output->native().size() > name.native().size()) companions.insert(*output);
    }
    return companions;
  }

  void add_entry(const Entry& entry, const Path& mirror, const std::set<Path>& companions) {
    const Path& path = entry.path();
    std::error_code ignored;
    if (entry.is_directory(ignored)) {
      if (entry.is_symlink(ignored)) {
        add_unread(path).settle(Task::Verdict::leave_out, "links to folders are not followed");
      } else if (identity_of(path) != output_identity_ || !output_identity_) {
        add_folder(path, mirror.empty() ? mirror : mirror / path.filename());
      }
    } else if (entry.is_other(ignored)) {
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
  for (const Plan::Mirror& mirror : plan.mirrors) {
    const std::timespec times[] = {{0, UTIME_OMIT}, mirror.modified};
    utimensat(AT_FDCWD, mirror.folder.c_str(), times, 0);
  }
}

}  // namespace qcodec
