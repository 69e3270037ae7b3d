#include "tools/reference/models/gray_mix/network.h"

#include <numeric>

#include "tools/reference/models/tables.h"

namespace reference::gray_mix {
namespace {

void add_multiple(Sums& sums, std::int16_t factor, const Values& values) {
  for (std::size_t k = 0; k < sums.size(); ++k) sums[k] += factor * values[k];
}

Values pass_on(const Sums& sums) {
  Values values(sums.size());
  for (std::size_t k = 0; k < sums.size(); ++k) {
    const Int z = rs(sums[k], 12);
    values[k] = lim(max(z, z >> 3), 2047);
  }
  return values;
}

}  // namespace

Layer::Layer(int inputs, int outputs, Fields& table)
    : inputs_(inputs), outputs_(outputs), weight_(inputs), scale_(inputs), fine_(inputs) {
  for (int i = 0; i < inputs; ++i) {
    for (int k = 0; k < outputs; ++k) {
      weight_[i].push_back(static_cast<std::int16_t>(table.fixed(2)));
      scale_[i].push_back(static_cast<std::int16_t>(table.fixed(2)));
      fine_[i].push_back(4096 * weight_[i][k]);
    }
  }
}

Sums Layer::forward(Values in) {
  Sums sums(outputs_);
  for (int i = 0; i < inputs_; ++i) add_multiple(sums, in[i], weight_[i]);
  in_.push_back(std::move(in));
  return sums;
}

Values Layer::gradients_before(Int pel) const {
  Values before(inputs_);
  for (int i = 0; i < inputs_; ++i) {
    const Int back = std::inner_product(g_[pel].begin(), g_[pel].end(), weight_[i].begin(), 0);
    before[i] = lim(rs(back, in_[pel][i] >= 0 ? 12 : 15), 4095);
  }
  return before;
}

void Layer::learn(Int rate) {
  for (int i = 0; i < inputs_; ++i) {
    Sums sums(outputs_);
    for (Int pel = 0; pel < pels(); ++pel) add_multiple(sums, in_[pel][i], g_[pel]);
    for (int k = 0; k < outputs_; ++k) {
      Int& scale = scale_[i][k];
      Int& fine = fine_[i][k];
      const Int step = lim(rs(sums[k] >> (scale >> 5), 1), 512);
      if (sums[k] != 0) scale += abs(step) > 64 ? 3 : -1;
      scale = clamp(scale, 64, 768);
      fine = lim(fine + (step - rs(fine, 23)) * rate, 8191 * 4096);
      weight_[i][k] = rs(fine, 12);
    }
  }
  in_.clear();
  g_.clear();
}

Network::Network() : Network(Fields(tables::gray_mix_weights())) {}

Network::Network(Fields table)
    : first_(112, 64, table), middle_(64, 32, table), last_(32, 16, table) {}

Outputs Network::evaluate(Values in) {
  const Sums sums = last_.forward(pass_on(middle_.forward(pass_on(first_.forward(std::move(in))))));
  Outputs o;
  for (int k = 0; k < 16; ++k) o[k] = rs(sums[k], 9);
  return o;
}

void Network::learn(Values g, Int count) {
  last_.add_gradients(std::move(g));
  if (last_.pels() < 64) return;
  for (Int pel = 0; pel < 64; ++pel) {
    middle_.add_gradients(last_.gradients_before(pel));
    first_.add_gradients(middle_.gradients_before(pel));
  }
  const Int rate = 36 + 140 * two_to(17) / (two_to(17) + count);
  for (Layer* layer : {&first_, &middle_, &last_}) layer->learn(rate);
}

}  // namespace reference::gray_mix
