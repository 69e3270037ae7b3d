#pragma once

#include <string>
#include <vector>

#include "jobs/job.h"

namespace qcodec {

struct Removal {
  std::string archive;
  std::vector<std::string> paths;  // As `list` shows them, or where an earlier version is kept.
  bool recursive = false;          // Take a folder with all in it.
  bool purge = false;              // Delete every version, where otherwise all are kept.
  Spelling spelling = nullptr;
};

// Takes records out of an archive's tree. Throws if it has no manifest that can be changed.
Totals remove_records(const Removal& removal, const WaitObserver& on_wait,
                      const std::function<void(const Report&)>& on_report);

}  // namespace qcodec
