// docs/format/bilevel-mix.md: components.
#pragma once

#include "tools/reference/models/bilevel_mix/families.h"

namespace reference::bilevel_mix {

// Finds the 8-connected components of ink row by row, by giving labels and uniting them.
class Components {
 public:
  Components(const Pels& page, Int width) : page_(page), labels_(width, kNoLabel) {}

  // The boxes of those whose last row is y - 2, in order. Call it before each row.
  std::vector<Box> ended_before_row(Int y) {
    const std::vector<Int> above = labels_;
    label_row(y - 1, above);

    std::vector<Box> boxes;
    for (const Int label : above) {
      if (label == kNoLabel) continue;
      Part& part = parts_[root(label)];
      if (part.box.bottom() == y - 1 && !part.listed) {
        boxes.push_back(part.box);
        part.listed = true;
      }
    }
    return boxes;
  }

 private:
  static constexpr Int kNoLabel = -1;

  struct Part {
    Int parent;  // Its own label if it stands for the whole component.
    Box box;
    bool listed = false;
  };

  static Box around_both(const Box& a, const Box& b) {
    const Int left = min(a.left, b.left);
    const Int top = min(a.top, b.top);
    return {left, top, max(a.right(), b.right()) - left, max(a.bottom(), b.bottom()) - top};
  }

  Int root(Int label) {
    while (parts_[label].parent != label) {
      parts_[label].parent = parts_[parts_[label].parent].parent;
      label = parts_[label].parent;
    }
    return label;
  }

  void label_row(Int y, const std::vector<Int>& above) {
    const Int width = std::ssize(labels_);
    std::ranges::fill(labels_, kNoLabel);
    for (Int x = 0; x < width; ++x) {
      const Int left = x;
      while (page_.at(x, y) == 1) ++x;
      if (x == left) continue;
      const std::span touched(above.begin() + max(left - 1, 0), above.begin() + min(x + 1, width));
      std::fill(labels_.begin() + left, labels_.begin() + x,
                label_run({left, y, x - left, 1}, touched));
    }
  }

  Int label_run(const Box& run, std::span<const Int> touched) {
    Int label = kNoLabel;
    Box box = run;
    for (const Int other : touched) {
      if (other == kNoLabel) continue;
      if (label == kNoLabel) label = root(other);
      Part& part = parts_[root(other)];
      box = around_both(box, part.box);
      part.parent = label;
    }
    if (label == kNoLabel) {
      label = std::ssize(parts_);
      parts_.push_back({label, box});
    }
    parts_[label].box = box;
    return label;
  }

  const Pels& page_;
  std::vector<Int> labels_;  // Of the row labelled last.
  std::vector<Part> parts_;  // By label.
};

}  // namespace reference::bilevel_mix
