#pragma once

#include "tools/qcodec/arguments.h"

namespace qcodec::cli {

enum ExitStatus { kDone = 0, kFailed = 1, kUsage = 2 };

// Throws if the command as a whole fails.
ExitStatus run_command(const Command& command);

}  // namespace qcodec::cli
