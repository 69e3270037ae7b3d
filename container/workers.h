#pragma once

#include <condition_variable>
#include <cstddef>
#include <deque>
#include <functional>
#include <mutex>
#include <optional>
#include <thread>
#include <utility>
#include <vector>

namespace qcodec {

enum class Pass { encoding, decoding };

// Called from any thread, as each of a file's pages is done. They may come in any order.
using PageObserver = std::function<void(Pass, std::size_t page, std::size_t page_count)>;

// A pool of threads for loops that may nest: files, their pages, and the pages' stripes. The caller
// of a loop works on it too, and threads start only when there is work for them.
class Workers {
 public:
  using Task = std::function<void(std::size_t)>;

  // `threads` counts the caller. 0 means one for each CPU that the process may use.
  explicit Workers(unsigned threads = 1);
  ~Workers();
  Workers(const Workers&) = delete;
  Workers& operator=(const Workers&) = delete;

  unsigned threads() const { return threads_; }

  // Set it before any work starts.
  void observe_pages(PageObserver observer) { on_page_ = std::move(observer); }

  void page_done(Pass pass, std::size_t page, std::size_t page_count) const {
    if (on_page_) on_page_(pass, page, page_count);
  }

  // Runs task(0) to task(count - 1). If some throw, later ones may not run, and the exception of
  // the lowest index is rethrown: the same one whatever the number of threads.
  void for_each(std::size_t count, const Task& task);

  // Runs `produce(i)` in parallel and passes each result to `consume(i, result)`, one at a time and
  // in order. Only a few results exist at once.
  template <typename Produce, typename Consume>
  void in_order(std::size_t count, Produce produce, Consume consume) {
    std::vector<std::optional<decltype(produce(count))>> slots(window());
    run_in_order(
        count, [&](std::size_t i) { slots[i % slots.size()].emplace(produce(i)); },
        [&](std::size_t i) {
          consume(i, std::move(*slots[i % slots.size()]));
          slots[i % slots.size()].reset();
        });
  }

 private:
  struct Loop;

  std::size_t window() const { return threads_ == 1 ? 1 : 2 * threads_; }
  void run_in_order(std::size_t count, const Task& produce, const Task& consume);
  void run(Loop& loop);
  void serve();
  bool help(const Loop* within, std::unique_lock<std::mutex>& lock);
  void step(Loop& loop, std::unique_lock<std::mutex>& lock);

  unsigned threads_;
  PageObserver on_page_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<Loop*> loops_;  // Oldest first.
  std::vector<std::thread> pool_;
  bool stopping_ = false;
};

}  // namespace qcodec
