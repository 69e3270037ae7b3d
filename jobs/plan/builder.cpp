#include "jobs/plan/builder.h"

#include <algorithm>
#include <tuple>

#include "imageio/os/folders.h"
#include "imageio/os/names.h"
#include "jobs/file_names.h"

namespace qcodec {

namespace {

bool writes_file(const Task& task) {
  return task.verdict == Task::Verdict::run && !task.output.empty() &&
         !is_standard_output(task.output);
}

void refuse_shared(Task& task, const Task& rival) {
  task.settle(Task::Verdict::refuse,
              "it would share the output " + task.output + " with " + rival.input,
              "give them different folders");
}

void refuse_confused(Task& task, const Task& rival) {
  task.settle(Task::Verdict::refuse,
              "the volume cannot tell its output " + task.output + " from that of " + rival.input,
              "rename one, or use a volume that heeds letter case");
}

// They all write to one folder, and stand in order of their outputs' names.
void refuse_rivals(const std::vector<Task*>& tasks) {
  std::vector<Task*> distinct;
  std::vector<std::string_view> names;
  for (Task* const task : tasks) {
    if (!names.empty() && names.back() == leaf_of(task->output)) {
      if (is_output_stream(task->output)) continue;
      refuse_shared(*task, *distinct.back());
      refuse_shared(*distinct.back(), *task);
    } else {
      distinct.push_back(task);
      names.push_back(leaf_of(task->output));
    }
  }
  const std::string folder(parent_of(tasks.front()->output));
  for (const auto& [later, earlier] : clashing_names(folder, names)) {
    refuse_confused(*distinct[later], *distinct[earlier]);
  }
}

}  // namespace

Mirror::Mirror(std::string path, Care care) : path_(std::move(path)), care_(care) {
  if (care_ != Care::strict || is_beside_input()) return;
  names_ = names_in(path_);
  was_empty_ = names_.empty();
}

FileStatus Mirror::occupant(std::string_view name) {
  if (care_ != Care::strict || is_beside_input()) return {};
  const std::string path = joined(path_, name);
  const FileStatus status = own_status_of(path);
  const auto is_spelled_so = [&] {
    return std::binary_search(names_.begin(), names_.end(), name.substr(0, name.find('/')));
  };
  if (!status.exists() || is_spelled_so()) return status;
  names_ = names_in(path_);  // It may be new.
  if (is_spelled_so()) return status;
  throw Error(ErrorKind::io, "the volume takes " + path + " for another name that is there",
              "rename one, or use a volume that heeds letter case");
}

Mirror Mirror::enter(std::string_view name, const std::string& original) {
  if (is_beside_input()) return {};
  const std::string path = joined(path_, name);
  const FileStatus found = occupant(name);
  if (found.kind == FileKind::link) {
    throw Error(ErrorKind::io, path + " is a link, which could lead elsewhere",
                "put a folder in its place");
  }
  if (!found.is_folder() && !make_folder_like(original, path) && !status_of(path).is_folder()) {
    throw Error(ErrorKind::io, "cannot make the folder " + path, "check what is in its way");
  }
  return {path, care_};
}

std::string Mirror::place(std::string_view name, std::string_view home) {
  const std::string_view half = parent_of(name);
  if (!half.empty()) {
    Mirror beside(std::string(home.empty() ? "." : home), Care::plain);
    (is_beside_input() ? beside : *this).enter(half, beside.path());
  }
  return joined(is_beside_input() ? home : path_, name);
}

Task& PlanBuilder::add_unread(std::string input) {
  Task& task = plan.tasks.emplace_back();
  task.input = std::move(input);
  return task;
}

Task& PlanBuilder::add(std::string input, const FileStatus& status) {
  Task& task = add_unread(std::move(input));
  if (status.is_file()) task.size = status.size;
  if (status.exists()) inputs_.push_back(status.identity);
  return task;
}

Task& PlanBuilder::add_named(const std::string& input) {
  return add(input, is_standard_stream(input) ? FileStatus() : status_of(input));
}

void PlanBuilder::refuse(std::string input, const Error& error) {
  add_unread(std::move(input)).refuse(error);
}

void PlanBuilder::warn(std::string subject, std::string warning) {
  plan.asides.push_back(warning_about(std::move(subject), std::move(warning)));
}

std::set<std::string> PlanBuilder::companions_of(std::vector<std::string_view> taken,
                                                 bool in_place) const {
  // An output that could be taken for an input has a longer name than its own input.
  std::ranges::sort(taken, {}, [](std::string_view name) { return name.size(); });
  std::set<std::string> companions;
  for (const std::string_view text : taken) {
    const Path name = text;
    if (companions.contains(name)) continue;
    if (job.action != Action::encode && !has_qci_extension(name.stem())) {
      companions.insert(name.stem());
    }
    if (!in_place || !has_output(job.action)) continue;
    const std::optional<Path> output = output_name(name, job.action, job.options);
    if (output && output->native().size() > text.size()) companions.insert(*output->begin());
  }
  return companions;
}

void PlanBuilder::refuse_overwriting_inputs() {
  std::sort(inputs_.begin(), inputs_.end());
  for (Task& task : plan.tasks) {
    if (!writes_file(task)) continue;
    const FileStatus existing = status_of(task.output);
    if (existing.exists() && existing.kind != FileKind::stream &&
        std::binary_search(inputs_.begin(), inputs_.end(), existing.identity)) {
      task.settle(Task::Verdict::refuse, "its output " + task.output + " is an input",
                  "choose another with `output`");
    }
  }
}

void PlanBuilder::refuse_shared_outputs() {
  struct Claimant {
    Identity folder;
    std::string_view name;
    Task* task;
  };
  std::vector<Claimant> claimants;
  claimants.reserve(plan.tasks.size());
  std::optional<std::string_view> latest;
  FileStatus folder;
  for (Task& task : plan.tasks) {
    if (!writes_file(task)) continue;
    if (latest != parent_of(task.output)) {
      latest = parent_of(task.output);
      folder = status_of(std::string(*latest));
    }
    if (folder.exists()) claimants.push_back({folder.identity, leaf_of(task.output), &task});
  }
  std::sort(claimants.begin(), claimants.end(), [](const Claimant& a, const Claimant& b) {
    return std::tie(a.folder, a.name, a.task->input) < std::tie(b.folder, b.name, b.task->input);
  });
  std::vector<Task*> together;
  for (std::size_t i = 0; i < claimants.size(); ++i) {
    together.push_back(claimants[i].task);
    if (i + 1 < claimants.size() && claimants[i + 1].folder == claimants[i].folder) continue;
    if (together.size() > 1) refuse_rivals(together);
    together.clear();
  }
}

Plan PlanBuilder::finish() && {
  walked.reset();
  refuse_overwriting_inputs();
  inputs_ = std::vector<Identity>();
  refuse_shared_outputs();
  plan.spelling = job.options.spelling;
  for (Report& aside : plan.asides) respell(aside, plan.spelling);
  return std::move(plan);
}

}  // namespace qcodec
