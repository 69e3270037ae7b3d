#pragma once

// What the walks over sources and over records share while they make a plan.

#include <cstddef>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "jobs/job.h"
#include "jobs/manifest/stored_folder.h"

namespace qcodec {

// A folder that outputs go to. Its methods throw if one cannot.
class Mirror {
 public:
  enum class Care {
    plain,
    strict,  // A manifest is involved. No link is followed, and no name taken for another.
  };

  // Each output goes beside its input.
  Mirror() = default;

  // The folder exists.
  Mirror(std::string path, Care care);

  bool is_beside_input() const { return path_.empty(); }
  const std::string& path() const { return path_; }
  bool was_empty() const { return was_empty_; }

  // Makes the folder `name` like `original`, unless it is there.
  Mirror enter(std::string_view name, const std::string& original);

  // The path for an output whose input is in `home`. The name may be in two halves.
  std::string place(std::string_view name, std::string_view home);

  // What has that name already, if care is strict.
  FileStatus occupant(std::string_view name);

 private:
  std::string path_;
  Care care_ = Care::plain;
  std::vector<std::string> names_;  // If strict.
  bool was_empty_ = false;
};

class PlanBuilder {
 public:
  explicit PlanBuilder(const Job& its_job) : job(its_job) {}

  // For a file that will be read, and so must not be written.
  Task& add(std::string input, const FileStatus& status);
  Task& add_unread(std::string input);
  void refuse(std::string input, const Error& error);

  // For a file that was named, not found in a folder.
  Task& add_named(const std::string& input);

  void warn(std::string subject, std::string warning);

  // A walk does not enter the folder that it writes to.
  bool is_output_folder(const FileStatus& folder) const { return folder.identity == output_folder; }

  // Of the files that a walk would take, and those beside them, the names that another file's task
  // accounts for: its output, or the source of a .qci.
  std::set<std::string> companions_of(std::vector<std::string_view> taken, bool in_place) const;

  Plan finish() &&;

  const Job& job;
  Plan plan;
  std::optional<Identity> output_folder;
  std::optional<StoredFolder> walked;  // The latest folder of records that was named.

 private:
  void refuse_overwriting_inputs();
  void refuse_shared_outputs();

  std::vector<Identity> inputs_;
};

// Whether a named input is walked.
bool is_walked(const Job& job, const std::string& input);

// What the mirror of a named folder is called among several.
std::string name_of_folder(const std::string& input);

// For what is no plain file, after following any link.
const char* why_unread(const FileStatus& status);

// These add all of a job's inputs. `output` is an existing folder, or empty.
void add_sources(PlanBuilder& builder, const std::string& output, const WaitObserver& on_wait);
void add_records(PlanBuilder& builder, const std::string& output);

}  // namespace qcodec
