#pragma once

#include "codec/error.h"

namespace qcodec {

// Whether `action` ran without meeting damage. Limits and the system's errors still throw.
template <typename Action>
bool succeeds(Action action) {
  try {
    action();
    return true;
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::damaged) throw;
    return false;
  }
}

// Likewise for bytes that may be damaged unnoticed. They can seem to be of any kind, so being
// unsupported is damage too.
template <typename Action>
bool survives(Action action) {
  try {
    action();
    return true;
  } catch (const Error& error) {
    if (error.kind() == ErrorKind::io || error.kind() == ErrorKind::limit) throw;
    return false;
  }
}

}  // namespace qcodec
