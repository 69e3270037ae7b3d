// docs/format/gray.md: from a pel's neighbours to its context, and from its rank to its record.
#pragma once

#include <array>

#include "tools/reference/conventions.h"

namespace reference::gray {

struct Record {
  Int s = 0;
  Int e = 0;
  std::array<Int, 10> h = {2560, 768, 2560, -1536};
  Int sl = 0;
  Int sm = 0;
};

struct Neighbours {
  const Record &w, &ne, &n, &nw, &nee, &ww, &nne, &nn, &nnw, &nww;
};

class Pel {
 public:
  Pel(const Neighbours& at, Int largest) : largest_(largest) {
    predict(at);
    choose_context(at);
  }

  int context() const { return context_; }
  Int sample(Int rank) const;
  Record learn(Int s) const;

 private:
  void predict(const Neighbours& at);
  void choose_context(const Neighbours& at);

  Int largest_;

  std::array<Int, 10> t_{};
  std::array<Int, 10> w_{};
  Int linear_ = 0;
  Int median_ = 0;
  Int sl_ = 0;
  Int sm_ = 0;
  bool use_median_ = false;
  Int chosen_ = 0;
  Int rounded_ = 0;

  Int energy_ = 0;
  Int room_ = 0;
  bool near_end_ = false;
  int context_ = 0;
};

}  // namespace reference::gray
