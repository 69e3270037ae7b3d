#pragma once

#include <cstdio>
#include <exception>

#include "imageio/os/file.h"

namespace qcodec {

// Replaces the file with the bytes that `fit` returns, and gives the trainer's exit status. A wrong
// path is noticed before the fitting, and a failure leaves the old table as it is.
template <typename Fit>
int write_table(const char* path, Fit fit) {
  try {
    OutputFile file(path);
    file.write(fit());
    return file.commit(/*replace=*/true) ? 0 : 1;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s is not written: %s\n", path, error.what());
    return 1;
  }
}

}  // namespace qcodec
