// docs/format/gray-mix.md: the network.
#pragma once

#include "tools/reference/models/gray_mix/arithmetic.h"

namespace reference::gray_mix {

// Inputs stay within 2047, gradients within 4095 and weights within 8191. So they fit 16 bits and
// their sums fit 32, which lets a compiler make short work of the loops.
using Values = std::vector<std::int16_t>;
using Sums = std::vector<std::int32_t>;

using Outputs = std::array<Int, 16>;

class Layer {
 public:
  // Takes its weights from the front of `table`.
  Layer(int inputs, int outputs, Fields& table);

  // These two keep their arguments, pel by pel, for learn().
  Sums forward(Values in);
  void add_gradients(Values g) { g_.push_back(std::move(g)); }

  Int pels() const { return std::ssize(g_); }
  Values gradients_before(Int pel) const;
  void learn(Int rate);

 private:
  int inputs_;
  int outputs_;
  std::vector<Values> weight_;
  std::vector<std::vector<Int>> scale_;
  std::vector<std::vector<Int>> fine_;
  std::vector<Values> in_;
  std::vector<Values> g_;
};

class Network {
 public:
  Network();

  Outputs evaluate(Values in);
  void learn(Values g, Int count);

 private:
  explicit Network(Fields table);

  Layer first_;
  Layer middle_;
  Layer last_;
};

}  // namespace reference::gray_mix
