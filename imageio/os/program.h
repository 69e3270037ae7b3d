#pragma once

// Running another program, without a shell.

#include <chrono>
#include <string>
#include <vector>

#include "container/byte_stream.h"

namespace qcodec {

// The name under which a program can open its input, and read it in any order.
inline constexpr const char* kProgramInput = "/dev/stdin";

struct ProgramRun {
  enum class End { exited, not_found, signalled, timed_out };

  End end = End::exited;
  int code = 0;        // The exit status, or the signal.
  std::string errors;  // The start of what it wrote to standard error.

  bool succeeded() const { return end == End::exited && code == 0; }
};

// Looks for the first argument in PATH. `input` is an open file. The program is killed once its
// time is up, or if `output` throws.
ProgramRun run_program(const std::vector<std::string>& arguments, int input, ByteSink& output,
                       std::chrono::milliseconds time_limit);

}  // namespace qcodec
