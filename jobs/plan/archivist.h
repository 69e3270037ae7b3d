#pragma once

// Keeps the manifests of the archives that `encode` writes to. Tasks only add files, and whatever
// replaces one is done here, by the one process that holds the archive.

#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <string>

#include "jobs/manifest/ledger.h"
#include "jobs/plan/builder.h"

namespace qcodec {

class Archivist final : public Steward {
 public:
  // A folder in an archive.
  struct Shelf {
    std::uint32_t archive;
    std::string path;
  };

  Archivist(PlanBuilder& builder, WaitObserver on_wait);

  // While the plan is made. All of these throw.

  // Nothing if the folder is in no archive, and the job does not ask for one.
  std::optional<Shelf> open(const std::string& folder);

  void add_top(const Shelf& shelf, const std::string& source);
  void make_way_for_folder(const Shelf& above, const std::string& name, const std::string& source);
  Shelf add_folder(const Shelf& above, const std::string& name, const std::string& source,
                   const std::string& mirror);

  // For the plan's latest task.
  void add_source(const Shelf& shelf, const FolderEntry& source, Task& task);

  void settle(std::size_t index, const Task& task, Report& report) override;
  std::vector<Report> finish(Totals& totals) override;

 private:
  struct Slot {
    enum class Kind : std::uint8_t { unused, file, link };

    Kind kind = Kind::unused;
    std::string path{};  // Empty if the task's listed entry has it.
  };

  std::uint32_t hold(const std::string& root);
  ArchiveCoding choose_coding(const Ledger& ledger);
  void enter_folder(const Shelf& shelf, const std::string& source, bool is_archive);
  void retire_within(const Shelf& shelf, const std::string& source);
  void enter(std::size_t index, const Task& task, Report& report);

  PlanBuilder* builder_;  // Only while the plan is made.
  const JobOptions options_;
  const WaitObserver on_wait_;
  std::deque<Ledger> ledgers_;
  std::deque<Slot> slots_;  // For each task.
  std::map<Identity, std::string> first_names_;
  std::map<std::size_t, const std::string*> hard_links_;  // By task.
};

}  // namespace qcodec
