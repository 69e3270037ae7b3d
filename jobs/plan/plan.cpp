#include <algorithm>

#include "imageio/os/folders.h"
#include "imageio/os/names.h"
#include "jobs/job.h"
#include "jobs/plan/builder.h"
#include "jobs/plan/comparison.h"

namespace qcodec {

namespace {

bool mirrors_one_folder(const Job& job) {
  return job.inputs.size() == 1 && is_walked(job, job.inputs.front());
}

bool writes_into_folder(const Job& job) {
  if (job.output.empty()) return false;
  return job.inputs.size() != 1 || leaf_of(job.output).empty() || mirrors_one_folder(job) ||
         (!is_standard_stream(job.output) && status_of(job.output).is_folder());
}

void make_output_folder(const Job& job) {
  const std::string& output = job.output;
  require(!is_output_stream(output) && (status_of(output).is_folder() || !is_taken(output)),
          "with several inputs, `output` must name a folder");
  require(std::ranges::count(job.inputs, "-") == 0, "standard input needs `output` to name a file");
  if (mirrors_one_folder(job) && !is_taken(output)) {
    const std::string plain = output.substr(0, output.find_last_not_of('/') + 1);
    make_folders(std::string(parent_of(plain)));
    make_folder_like(job.inputs.front(), plain);
  }
  make_folders(output);
}

// An empty folder, such as a disk that is not mounted, must not pass for a sound archive.
void refuse_finding_nothing(PlanBuilder& builder) {
  const bool found = std::ranges::any_of(builder.plan.tasks, [](const Task& task) {
    return task.verdict == Task::Verdict::run || task.verdict == Task::Verdict::refuse;
  });
  if (found) return;
  for (const std::string& input : builder.job.inputs) {
    builder.refuse(input,
                   {ErrorKind::io, "there is no .qci file in this folder", "check the path"});
  }
}

}  // namespace

bool is_walked(const Job& job, const std::string& input) {
  return job.options.recursive && !is_standard_stream(input) && status_of(input).is_folder();
}

std::string name_of_folder(const std::string& input) {
  return std::string(leaf_of(absolute_path(input)));
}

Plan plan_job(const Job& job, const WaitObserver& on_wait) {
  check_job(job);
  PlanBuilder builder(job);
  if (writes_into_folder(job)) {
    make_output_folder(job);
    builder.output_folder = status_of(job.output).identity;
  } else if (!job.output.empty()) {
    require(!job.options.update, "`update` needs `output` to name the archive's folder");
    Task& task = builder.add_named(job.inputs.front());
    task.output = job.output;
    task.output_chosen = true;
    return std::move(builder).finish();
  }

  if (job.action == Action::encode) {
    add_sources(builder, job.output, on_wait);
  } else {
    add_records(builder, job.output);
  }
  if (job.action == Action::verify || job.action == Action::repair) refuse_finding_nothing(builder);
  if (!job.options.against.empty()) add_comparison(builder);
  return std::move(builder).finish();
}

}  // namespace qcodec
