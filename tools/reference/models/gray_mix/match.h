// docs/format/gray-mix.md: the match, and the obvious sample that may follow from it.
#pragma once

#include <optional>

#include "tools/reference/models/gray_mix/canvas.h"

namespace reference::gray_mix {

struct Obvious {
  Int sample;
  int kind;
};

struct Match {
  Int sample;
  Int strength;
};

class Matcher {
 public:
  Matcher(const Shape& tile, const Canvas& v);

  std::optional<Obvious> obvious(const Pel& pel) const;
  void take_shortcut(const Pel& pel) { above_[pel.x] = dist_; }
  Match find(const Pel& pel);

 private:
  Int look_up(const Pel& pel);
  Int differences(Int pos, Int d) const;

  const Canvas& v_;
  Int dist_ = 0;
  std::vector<Int> above_;
  Int b_;
  std::vector<Int> seen_;
};

}  // namespace reference::gray_mix
