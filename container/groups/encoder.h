#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "container/groups/extent.h"
#include "container/options.h"
#include "container/page.h"
#include "container/plane_coding.h"
#include "container/workers.h"

namespace qcodec {

// Carries a model's memory through pages that one thread codes in order.
class GroupEncoder {
 public:
  // Adds a page to the group, or starts a new group with it. Sets `coding.follows`, and returns the
  // memory to code it with.
  ModelMemory& join(std::size_t page, const RasterShape& shape, PlaneCoding& coding,
                    VectorTarget target);
  void note_code_size(std::size_t bytes) { last_code_size_ = bytes; }

  // Whether the page just coded may be written in some other way, to save `saving` bytes. If it has
  // joined, that ends the group, so the saving must outweigh what the memory is worth.
  bool release(std::size_t page, std::uint64_t saving);

 private:
  std::unique_ptr<ModelMemory> memory_;
  std::optional<GroupExtent> extent_;
  std::uint64_t earlier_code_size_ = 0;
  std::uint64_t last_code_size_ = 0;
};

// The bounds of the runs of pages that must be coded in order: 0 first and `count` last. The images
// that share a page of a PDF count as one page.
std::vector<std::size_t> plan_runs(std::size_t count, const CodingOptions& options,
                                   const std::function<PageInfo(std::size_t)>& info_of);

// Calls `code(number, group)` for every page, runs in parallel, and passes each result to
// `consume(number, result)` in order.
template <typename Code, typename Consume>
void code_in_groups(const std::vector<std::size_t>& runs, Workers& workers, Code code,
                    Consume consume) {
  workers.in_order(
      runs.size() - 1,
      [&](std::size_t run) {
        GroupEncoder group;
        std::vector<decltype(code(run, group))> results;
        for (std::size_t page = runs[run]; page < runs[run + 1]; ++page)
          results.push_back(code(page, group));
        return results;
      },
      [&](std::size_t run, auto&& results) {
        for (std::size_t i = 0; i < results.size(); ++i)
          consume(runs[run] + i, std::move(results[i]));
      });
}

}  // namespace qcodec
