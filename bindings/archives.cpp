// The C interface's work on whole archives.

#include <chrono>

#include "bindings/handles.h"
#include "imageio/base/printable.h"
#include "jobs/catalogue.h"
#include "jobs/estimate.h"
#include "jobs/removal.h"

namespace qcodec::c_api {

namespace {

// Passes a job's lines to the caller, and turns its failures into one error.
class Audience {
 public:
  Audience(qcodec_listener listener, void* context) : listener_(listener), context_(context) {}

  void tell(const std::string& json) const {
    if (listener_ && listener_(json.c_str(), context_) != 0) {
      throw Error(ErrorKind::io, "the listener has stopped the job");
    }
  }

  void note(const Report& report) {
    if (report.is_aside) {
      for (const auto* lines : {&report.warnings, &report.notices}) {
        for (const std::string& line : *lines)
          asides_.push_back(printable(report.input + ": " + line));
      }
    } else if (report.failure && failures_++ == 0) {
      first_ =
          Error(report.failure->kind, printable(report.input + ": " + report.failure->message));
    }
  }

  void take(const Report& report) {
    note(report);
    if (!report.is_aside) tell(to_json(report));
  }

  void finish(const Totals& totals) const {
    const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start_;
    tell(summary_json(totals, time.count()));
    finish();
  }

  void finish() const {
    record_notices(asides_);
    if (!first_) return;
    const std::string more =
        failures_ > 1 ? " (and " + std::to_string(failures_ - 1) + " more)" : "";
    throw Error(first_->kind(), first_->cause() + more);
  }

 private:
  qcodec_listener listener_;
  void* context_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  Notices asides_;
  std::optional<Error> first_;
  std::size_t failures_ = 0;
};

std::string name_of(const char* path, const char* what) {
  if (required(path, what) == '\0' || is_standard_stream(path)) {
    refuse(std::string(what) + " must name a folder");
  }
  return path;
}

// Only those options count that concern the action.
Job folder_job(Action action, const std::string& input, const qcodec_options& options) {
  if (!qcodec::status_of(input).is_folder()) {
    throw Error(ErrorKind::io, printable(input) + ": there is no such folder", "check the path");
  }
  Job job{action, {input}, "", options.job};
  job.options.recursive = true;
  job.options.update = options.update && action == Action::encode;
  return job;
}

void run_folder_job(const Job& job, const qcodec_options& options, Audience audience) {
  Workers workers(options.threads);
  Plan plan = plan_job(job);
  audience.finish(
      run_plan(job, plan, workers, {[&](const Report& report) { audience.take(report); }, {}}));
}

}  // namespace

}  // namespace qcodec::c_api

using namespace qcodec;
using namespace qcodec::c_api;

qcodec_status qcodec_archive_encode(const char* source, const char* archive,
                                    const qcodec_options* options, qcodec_listener listener,
                                    void* context) {
  return guarded([&] {
    Job job = folder_job(Action::encode, name_of(source, "source"), or_defaults(options));
    job.output = name_of(archive, "archive");
    job.options.encoding.all = true;
    run_folder_job(job, or_defaults(options), {listener, context});
  });
}

qcodec_status qcodec_archive_verify(const char* archive, const char* against,
                                    const qcodec_options* options, qcodec_listener listener,
                                    void* context) {
  return guarded([&] {
    Job job = folder_job(Action::verify, name_of(archive, "archive"), or_defaults(options));
    if (against) job.options.against = name_of(against, "against");
    run_folder_job(job, or_defaults(options), {listener, context});
  });
}

qcodec_status qcodec_archive_decode(const char* archive, const char* output,
                                    const qcodec_options* options, qcodec_listener listener,
                                    void* context) {
  return guarded([&] {
    Job job = folder_job(Action::decode, name_of(archive, "archive"), or_defaults(options));
    job.output = name_of(output, "output");
    run_folder_job(job, or_defaults(options), {listener, context});
  });
}

qcodec_status qcodec_archive_list(const char* archive, qcodec_listener listener, void* context) {
  return guarded([&] {
    Audience audience(listener, context);
    list_archive(name_of(archive, "archive"),
                 {[&](const CatalogueLine& line) { audience.tell(to_json(line)); },
                  [&](const Report& report) { audience.note(report); }});
    audience.finish();
  });
}

qcodec_status qcodec_archive_remove(const char* archive, const char* const* paths, size_t count,
                                    const qcodec_options* options, qcodec_listener listener,
                                    void* context) {
  return guarded([&] {
    const qcodec_options& asked = or_defaults(options);
    Removal removal{name_of(archive, "archive"), {}, asked.recursive, asked.purge, spell_setting};
    for (std::size_t i = 0; i < count; ++i) {
      removal.paths.emplace_back(&required((&required(paths, "paths"))[i], "a path"));
    }
    Audience audience(listener, context);
    audience.finish(
        remove_records(removal, {}, [&](const Report& report) { audience.take(report); }));
  });
}

qcodec_status qcodec_archive_estimate(const char* source, const qcodec_options* options,
                                      qcodec_buffer** json) {
  return give(json, [&] {
    Workers workers(or_defaults(options).threads);
    const Estimate estimate =
        estimate_archive({name_of(source, "source")}, or_defaults(options).job, workers);
    Audience audience(nullptr, nullptr);
    for (const Report& failure : estimate.failures) audience.note(failure);
    audience.finish();
    return buffer_of(to_json(estimate));
  });
}
