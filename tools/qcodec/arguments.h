#pragma once

#include <optional>

#include "jobs/job.h"
#include "jobs/mount/mount.h"

namespace qcodec::cli {

struct Command {
  enum class Kind { job, list, remove, estimate, mount, viewer };

  Kind kind = Kind::job;
  Job job;               // The other kinds use its inputs and options.
  unsigned threads = 0;  // 0: one for each CPU.
  bool quiet = false;
  bool json = false;
  bool json_summary = false;
  bool purge = false;
  MountOptions mount;
};

// Nothing if the arguments ask only for help or the version, which are then printed. Throws
// UsageError.
std::optional<Command> parse_arguments(int count, const char* const* arguments);

}  // namespace qcodec::cli
