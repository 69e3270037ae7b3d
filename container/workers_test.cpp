#include "container/workers.h"

#include <gtest/gtest.h>

#include <atomic>
#include <latch>
#include <numeric>
#include <stdexcept>
#include <string>

namespace qcodec {
namespace {

TEST(Workers, NestedLoopsRunEveryTaskOnce) {
  for (const unsigned threads : {1, 2, 5}) {
    Workers workers(threads);
    std::vector<int> runs(40 * 25);
    workers.for_each(40, [&](std::size_t outer) {
      workers.for_each(25, [&](std::size_t inner) { ++runs[25 * outer + inner]; });
    });
    EXPECT_EQ(runs, std::vector(runs.size(), 1));
  }
}

TEST(Workers, TasksRunAtTheSameTime) {
  Workers workers(3);
  std::latch all_started(3);
  std::atomic<int> finished = 0;
  workers.for_each(3, [&](std::size_t) {
    all_started.arrive_and_wait();
    ++finished;
  });
  EXPECT_EQ(finished, 3);
}

TEST(Workers, ResultsArriveInOrderWithFewWaiting) {
  Workers workers(4);
  std::atomic<int> waiting = 0;
  std::vector<std::size_t> results;
  workers.in_order(
      2000,
      [&](std::size_t i) {
        EXPECT_LE(++waiting, 8);
        return i;
      },
      [&](std::size_t, std::size_t result) {
        results.push_back(result);
        --waiting;
      });
  std::vector<std::size_t> expected(2000);
  std::iota(expected.begin(), expected.end(), 0);
  EXPECT_EQ(results, expected);
}

TEST(Workers, TheLowestFailureWinsAndAllBeforeItIsConsumed) {
  for (int round = 0; round < 50; ++round) {
    Workers workers(1 + round % 4);
    std::size_t consumed = 0;
    std::string failure;
    try {
      workers.in_order(
          100,
          [](std::size_t i) { return i < 30 ? i : throw std::runtime_error(std::to_string(i)); },
          [&](std::size_t, std::size_t) { ++consumed; });
    } catch (const std::runtime_error& error) {
      failure = error.what();
    }
    EXPECT_EQ(failure, "30");
    EXPECT_EQ(consumed, 30U);
  }
}

}  // namespace
}  // namespace qcodec
