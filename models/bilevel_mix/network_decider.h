#pragma once

#include "models/bilevel_mix/features.h"

namespace qcodec::bilevel_mix {

// Codes the decisions of a NumberCoder by the network that also codes the pels.
template <typename Coder, typename Network>
class NetworkDecider {
 public:
  NetworkDecider(Coder& coder, Network& network, PatternMemory& patterns)
      : coder_(coder), network_(network), patterns_(patterns) {}

  bool decide(const NumberDecision& decision, bool bit) {
    find_features(decision, patterns_, features_);
    bit = coder_.code(network_.predict(features_), bit);
    network_.learn(features_, bit);
    patterns_.learn(bit);
    return bit;
  }

 private:
  Coder& coder_;
  Network& network_;
  PatternMemory& patterns_;
  Features features_;
};

}  // namespace qcodec::bilevel_mix
