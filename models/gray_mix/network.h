#pragma once

// A perceptron with two hidden layers, in 16-bit integers, that learns as it goes.
//
// Weights change after every batch of pels. Each has its own scale, a shift that follows the size
// of its gradients, so that all learn at about the same pace: RMSProp without the division.

#include <array>
#include <cstdint>
#include <memory>

#include "codec/bytes.h"
#include "models/cpu/vector_target.h"
#include "models/gray_mix/inputs.h"

namespace qcodec::gray_mix {

class Network {
 public:
  static constexpr std::array<int, 4> kWidths = {112, 64, 32, 16};
  static constexpr int kWeights =
      kWidths[0] * kWidths[1] + kWidths[1] * kWidths[2] + kWidths[2] * kWidths[3];

  // These limits keep every sum within 32 bits.
  static constexpr int kMaxActivation = 2047;
  static constexpr int kMaxGradient = 4095;
  static constexpr int kMaxWeight = 8191;

  using Outputs = std::array<std::int32_t, kWidths.back()>;    // Q10.
  using Gradients = std::array<std::int16_t, kWidths.back()>;  // Q9, within kMaxGradient.

  // What a network starts from: for each layer, input and output in turn, one of these.
  struct TableEntry {
    std::int16_t value;  // Q12, within kMaxWeight.
    std::int16_t scale;  // A shift in Q5.
  };

  static std::unique_ptr<Network> create(ByteView weight_table, VectorTarget target);

  virtual ~Network() = default;

  virtual const Outputs& evaluate(const Inputs& inputs) = 0;

  // Takes the direction in which the last outputs should have moved. A typical step of a weight is
  // about rate / 2^18, for a rate of up to 2^12.
  virtual void learn(const Gradients& gradients, int rate) = 0;

  virtual Bytes weight_table() const = 0;
};

}  // namespace qcodec::gray_mix
