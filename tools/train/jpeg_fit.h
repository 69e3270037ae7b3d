#pragma once

// A network of models/jpeg in floating point, which learns by back-propagation through a block's
// steps.

#include <span>
#include <vector>

#include "codec/bytes.h"
#include "models/jpeg/design.h"
#include "tools/train/dice.h"
#include "tools/train/jpeg_arithmetic.h"
#include "tools/train/jpeg_examples.h"

namespace qcodec::jpeg::training {

class Learner {
 public:
  Learner(const Design& design, Dice& dice);
  Learner(const Learner&) = delete;

  // Learns from a minibatch of examples taken at random, and returns their mean cost in bits.
  float learn(const Examples& examples, float rate, Dice& dice);

  Bytes table() const;

 private:
  struct Stage {
    Step step;
    int start = 0;  // Among an example's words.
    int columns = 0;
    // Both end with a row of ones, whose weights are the biases.
    std::vector<Columns> inputs;
    std::vector<Columns> memory;
    std::vector<Columns> memory_gradients;
    Matrix from_inputs;
    Matrix from_memory;
    Matrix last;
    Matrix size_weights;
  };

  Matrix add_matrix(int rows, int columns, float deviation, Dice& dice);
  void add_stage(const Step& step, Dice& dice);
  void feed(Stage& stage, const std::int32_t* words, std::span<const Example> minibatch);
  float answer(Stage& stage, std::span<const Example> minibatch);
  void pass_back(Stage& stage);

  const Arithmetic& arithmetic_ = Arithmetic::best();
  Design design_;
  std::vector<Stage> stages_;
  std::vector<float> values_;
  std::vector<float> gradients_;
  std::vector<float> momenta_;
  std::vector<float> powers_;
  std::size_t used_ = 0;
  std::vector<Columns> words_;
  std::vector<Columns> outputs_;
  std::vector<Columns> output_gradients_;
};

}  // namespace qcodec::jpeg::training
