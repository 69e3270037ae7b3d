#include <fcntl.h>
#include <sys/stat.h>

#include <algorithm>
#include <map>
#include <set>
#include <system_error>
#include <utility>

#include "imageio/job/file_names.h"
#include "imageio/job/job.h"

namespace qcodec {

namespace {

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

bool has_output(Action action) { return action != Action::verify && action != Action::info; }

void require(bool condition, const char* complaint) {
  if (!condition) throw UsageError(complaint);
}

void check_raw(const Job& job) {
  const JobOptions& options = job.options;
  const CodingOptions& coding = options.encoding.coding;
  require(job.inputs.size() == 1 && !job.output.empty() && !options.recursive,
          "`raw` takes one input and `output`");
  require(coding.model == ModelId::seven_pel && coding.coder,
          "a bare code string names neither model nor coder: `raw` needs `model` 7pel and `coder`");
  require(job.action == Action::encode || options.raw_shape, "decoding `raw` needs `size` WxH");
  require(!options.encoding.exact && !options.salvage && !options.pages,
          "`raw` cannot be combined with `exact`, `page` or `salvage`");
}

void check_job(const Job& job) {
  const JobOptions& options = job.options;
  try {
    options.encoding.coding.validate();
  } catch (const Error& error) {
    throw UsageError(error.cause(), error.remedy());
  }
  require(job.inputs.size() == 1 || std::ranges::count(job.inputs, "-") == 0,
          "standard input must be the only input");
  require(job.output.empty() || has_output(job.action), "this action has no output");
  require(!options.salvage || !options.pages, "`salvage` takes every page, so not `page`");
  if (options.raw) check_raw(job);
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

  Task& add_task(const Path& input) {
    Task& task = plan_.tasks.emplace_back();
    task.input = input;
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
    } else if (const auto name = output_name(input.filename(), job_.action, job_.options)) {
      task.output = (folder.empty() ? input.parent_path() : folder) / *name;
    }
  }

  void add_folder(const Path& folder, const Path& mirror) {
    std::error_code error;
    std::vector<std::filesystem::directory_entry> entries;
    std::filesystem::directory_iterator next(folder, error);
    for (; !error && next != end(next); next.increment(error)) entries.push_back(*next);
    if (error) {
      add_task(folder).settle(Task::Verdict::refuse, "cannot read the folder: " + error.message(),
                              "check its permissions");
    } else if (mirror.empty() || make_mirror(folder, mirror)) {
      std::sort(entries.begin(), entries.end());
      for (const auto& entry : entries) add_entry(entry, mirror);
    }
  }

  bool make_mirror(const Path& folder, const Path& mirror) {
    const auto original = status_of(folder);
    if (original) mkdir(mirror.c_str(), (original->st_mode & 0777) | 0700);
    if (!original || !is_folder(mirror)) {
      add_task(folder).settle(Task::Verdict::refuse, "cannot make the folder " + mirror.string(),
                              "check what is in its way");
      return false;
    }
    plan_.mirrors.push_back({mirror, original->st_mtim});
    return true;
  }

  void add_entry(const std::filesystem::directory_entry& entry, const Path& mirror) {
    const Path& path = entry.path();
    std::error_code ignored;
    if (entry.is_directory(ignored)) {
      if (entry.is_symlink(ignored)) {
        add_task(path).settle(Task::Verdict::ignore, "links to folders are not followed");
      } else if (identity_of(path) != output_identity_ || !output_identity_) {
        add_folder(path, mirror.empty() ? mirror : mirror / path.filename());
      }
    } else if (path.native().ends_with(OutputFile::kDraftSuffix) ||
               has_qci_extension(path) == (job_.action == Action::encode)) {
      ++plan_.passed_over;
    } else if (entry.is_other(ignored)) {
      add_task(path).settle(Task::Verdict::ignore, "pipes, sockets and devices are not read");
    } else {
      add_beside_or_into(path, mirror);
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
