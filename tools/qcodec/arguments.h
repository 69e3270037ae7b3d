#pragma once

#include <optional>

#include "jobs/job.h"

namespace qcodec::cli {

struct Command {
  Job job;
  unsigned threads = 0;  // 0: one for each CPU.
  bool quiet = false;
  bool json = false;
};

// Nothing if the arguments ask only for help or the version, which are then printed. Throws
// UsageError.
std::optional<Command> parse_arguments(int count, const char* const* arguments);

}  // namespace qcodec::cli
