#include "container/workers.h"

#include <algorithm>
#include <exception>
#include <system_error>

#include "models/cpu/host.h"

namespace qcodec {

struct Workers::Loop {
  Loop(std::size_t count, const Task& task, const Task* ordered_task, std::size_t ahead)
      : produce(task), consume(ordered_task), window(ahead), end(count), ready(ahead) {}

  bool can_produce() const { return next < end && (!consume || next < consumed + window); }
  bool can_consume() const {
    return consume && !consuming && consumed < end && ready[consumed % window];
  }
  bool done() const { return running == 0 && (consume ? consumed : next) >= end; }

  const Task& produce;
  const Task* consume;  // Null unless the loop is ordered.
  std::size_t window;
  std::size_t end;  // Falls to the index that failed.
  std::size_t next = 0;
  std::size_t consumed = 0;
  std::size_t running = 0;
  bool consuming = false;
  std::vector<bool> ready;
  std::exception_ptr failure;
};

Workers::Workers(unsigned threads) : threads_(threads == 0 ? usable_cpus() : threads) {}

Workers::~Workers() {
  {
    const std::scoped_lock lock(mutex_);
    stopping_ = true;
  }
  changed_.notify_all();
  for (std::thread& thread : pool_) thread.join();
}

void Workers::for_each(std::size_t count, const Task& task) {
  Loop loop(count, task, nullptr, 0);
  run(loop);
}

void Workers::run_in_order(std::size_t count, const Task& produce, const Task& consume) {
  Loop loop(count, produce, &consume, window());
  run(loop);
}

void Workers::run(Loop& loop) {
  std::unique_lock lock(mutex_);
  try {
    const std::size_t wanted = loop.end > 1 ? pool_.size() + loop.end - 1 : 0;
    while (pool_.size() < std::min<std::size_t>(wanted, threads_ - 1)) {
      pool_.emplace_back([this] { serve(); });
    }
  } catch (const std::system_error&) {
    // The system allows no more threads. Those we have, if only the caller, will do.
  }
  loops_.push_back(&loop);
  if (loop.end > 1) changed_.notify_all();
  while (!loop.done()) {
    if (!help(&loop, lock)) changed_.wait(lock);
  }
  std::erase(loops_, &loop);
  if (loop.failure) std::rethrow_exception(loop.failure);
}

void Workers::serve() {
  std::unique_lock lock(mutex_);
  while (!stopping_) {
    if (!help(nullptr, lock)) changed_.wait(lock);
  }
}

// A thread that waits for a loop helps only that one and younger ones. Taking up an older, outer
// loop would bury the one it waits for under a whole new page or file.
bool Workers::help(const Loop* within, std::unique_lock<std::mutex>& lock) {
  const auto first = within ? std::ranges::find(loops_, within) : loops_.begin();
  const auto loop = std::find_if(first, loops_.end(), [](const Loop* candidate) {
    return candidate->can_consume() || candidate->can_produce();
  });
  if (loop == loops_.end()) return false;
  step(**loop, lock);
  return true;
}

void Workers::step(Loop& loop, std::unique_lock<std::mutex>& lock) {
  const bool consuming = loop.can_consume();
  const std::size_t index = consuming ? loop.consumed : loop.next++;
  loop.consuming |= consuming;
  ++loop.running;
  lock.unlock();
  std::exception_ptr failure;
  try {
    (consuming ? *loop.consume : loop.produce)(index);
  } catch (...) {
    failure = std::current_exception();
  }
  lock.lock();
  --loop.running;
  if (failure && index < loop.end) {
    loop.failure = failure;
    loop.end = index;
  }
  if (loop.consume) loop.ready[index % loop.window] = !consuming;
  if (consuming) {
    loop.consuming = false;
    ++loop.consumed;
  }
  changed_.notify_all();
}

}  // namespace qcodec
