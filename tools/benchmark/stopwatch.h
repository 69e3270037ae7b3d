#pragma once

#include <algorithm>
#include <chrono>

namespace qcodec {

// Runs `action`, and lowers `best` to the seconds that it took. 0 stands for no time yet.
template <typename Action>
auto timed(double& best, Action action) {
  const auto start = std::chrono::steady_clock::now();
  auto result = action();
  const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
  best = best == 0 ? time.count() : std::min(best, time.count());
  return result;
}

}  // namespace qcodec
