#include "models/bilevel_mix/glyphs/components.h"

#include <algorithm>
#include <cstddef>

namespace qcodec::bilevel_mix {
namespace {

constexpr int kNone = -1;
constexpr int kReported = -2;

Box enclosing(const Box& a, const Box& b) {
  const int left = std::min(a.left, b.left);
  const int top = std::min(a.top, b.top);
  return {left, top, std::max(a.right(), b.right()) - left, std::max(a.bottom(), b.bottom()) - top};
}

}  // namespace

const std::vector<Box>& ComponentFinder::add_row(const PaddedPage& page, int y) {
  find_runs(page, y);
  join_to_row_above();
  renumber_parts();
  above_.swap(runs_);
  return finished_;
}

void ComponentFinder::find_runs(const PaddedPage& page, int y) {
  runs_.clear();
  const auto end_of_run = [&](int x, bool ink) {
    return page.end_of_run({x, y}, ink, page.width());
  };
  for (int left = end_of_run(0, false); left < page.width();) {
    const int right = end_of_run(left, true);
    const auto part = static_cast<int>(parts_.size());
    runs_.push_back({left, right, part});
    parts_.push_back({{left, y, right - left, 1}, part, kNone});
    left = end_of_run(right, false);
  }
}

void ComponentFinder::join_to_row_above() {
  std::size_t first = 0;
  for (const Run& run : runs_) {
    while (first < above_.size() && above_[first].right < run.left) ++first;
    for (std::size_t i = first; i < above_.size() && above_[i].left <= run.right; ++i) {
      const int older = root(above_[i].part);
      const int newer = root(run.part);
      parts_[newer].parent = older;
      parts_[older].box = enclosing(parts_[older].box, parts_[newer].box);
    }
  }
}

// Keeps one part for each component that reaches this row, and reports the others.
void ComponentFinder::renumber_parts() {
  next_parts_.clear();
  for (Run& run : runs_) {
    Part& part = parts_[root(run.part)];
    if (part.successor == kNone) {
      part.successor = static_cast<int>(next_parts_.size());
      next_parts_.push_back({part.box, part.successor, kNone});
    }
    run.part = part.successor;
  }
  finished_.clear();
  for (const Run& run : above_) {
    Part& part = parts_[root(run.part)];
    if (part.successor == kNone) {
      part.successor = kReported;
      finished_.push_back(part.box);
    }
  }
  parts_.swap(next_parts_);
}

int ComponentFinder::root(int part) {
  while (parts_[part].parent != part) {
    part = parts_[part].parent = parts_[parts_[part].parent].parent;
  }
  return part;
}

}  // namespace qcodec::bilevel_mix
