#include "tools/reference/models/bilevel_mix/network.h"

#include "tools/reference/models/tables.h"

namespace reference::bilevel_mix {
namespace {

constexpr Int kPageInputRows = 3 * (256 + 256 + 1024);

struct Rates {
  Int input_rate;
  Int output_rate;
};

Rates rates(Version version, bool is_screen_pel) {
  if (version == Version::one) return is_screen_pel ? Rates{350, 60} : Rates{250, 80};
  return is_screen_pel ? Rates{50, 100} : Rates{50, 30};
}

// sat(), in a type narrow enough for a compiler to take several units at a time.
void add_saturating(std::int16_t* sums, const std::int16_t* terms, int units) {
  for (int u = 0; u < units; ++u) sums[u] = std::clamp(sums[u] + terms[u], -32768, 32767);
}

}  // namespace

Network::Network(Version version) : version_(version) {
  const FirstRows rows = first_rows(version);
  const View file = version == Version::one ? tables::bilevel_mix() : tables::bilevel_mix2();
  // From the end, since the tracker's filters come first in the file of bilevel-mix-2.
  for (const std::uint8_t byte : file.last(rows.page_inputs * kUnits)) {
    const bool is_output = std::ssize(weights_) < rows.text_inputs * kUnits;
    weights_.push_back(signed_byte(byte) * (is_output ? 64 : 32));
  }
  weights_.resize((rows.page_inputs + kPageInputRows) * kUnits);
}

void Network::start_stripe(bool has_screen) {
  steps_ = min(steps_, 65536);
  if (has_screen) std::ranges::fill(std::span(weights_).last(kPageInputRows * kUnits), 0);
}

void Network::start(int units) {
  units_ = units;
  inputs_.clear();
  outputs_.clear();
}

void Network::choose(Chosen& chosen, Int first, std::initializer_list<Value> list) {
  Int start = first * kUnits;
  for (const auto [v, size] : list) {
    chosen.push_back(&weights_[start + v * units_]);
    start += size * units_;
  }
}

Int Network::predict() {
  hidden_ = {};
  out_ = {};
  for (const std::int16_t* input : inputs_) add_saturating(hidden_.data(), input, units_);
  for (const std::int16_t* output : outputs_) add_saturating(out_.data(), output, units_);
  Int sum = 8;
  for (int u = 0; u < units_; ++u) {
    hidden_[u] = max(hidden_[u], 0);
    sum += scale(hidden_[u], out_[u]);
  }
  p_ = squash(sum >> 4);
  return p_;
}

void Network::learn(int outcome) {
  Int error = outcome == 1 ? 65536 - p_ : p_;
  if (error < 8192) {
    pending_ += error;
    if (pending_ < 8192) return;
    pending_ -= 8192;
    error = 8192;
  }
  steps_ = min(steps_ + 1, two_to(24));
  const bool is_version_2 = version_ == Version::two;
  const Int boost = 256 + two_to(is_version_2 ? 26 : 24) / (65536 + steps_);
  const auto gain = [&](Int rate) {
    return (outcome == 1 ? 1 : -1) * ((error * ((boost * rate) >> 8)) >> (is_version_2 ? 12 : 16));
  };
  const auto [input_rate, output_rate] = rates(version_, units_ == kScreenUnits);
  change(inputs_, out_, gain(input_rate), input_remainder_);
  change(outputs_, hidden_, gain(output_rate), output_remainder_);
}

void Network::change(const Chosen& chosen, const PerUnit& by, Int gain, PerUnit& remainder) {
  const int fraction_bits = version_ == Version::two ? 4 : 0;
  PerUnit changes = {};
  for (int u = 0; u < units_; ++u) {
    if (hidden_[u] == 0) continue;
    const Int step = scale(by[u], gain) + remainder[u];
    remainder[u] = step & (two_to(fraction_bits) - 1);
    changes[u] = step >> fraction_bits;
  }
  for (std::int16_t* weights : chosen) add_saturating(weights, changes.data(), units_);
}

}  // namespace reference::bilevel_mix
