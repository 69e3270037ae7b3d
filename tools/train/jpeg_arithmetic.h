#pragma once

// The trainer's vector work, in floating point. Each example of a minibatch has a column.

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

namespace qcodec::jpeg::training {

inline constexpr int kMinibatch = 256;
inline constexpr int kColumnUnit = 16;  // Counts of columns are multiples of this.

// The spare columns keep rows from meeting in the cache.
struct alignas(64) Columns : std::array<float, kMinibatch + kColumnUnit> {};

// Its rows are a multiple of 8, and its columns of 4.
struct Matrix {
  float* values = nullptr;
  float* gradients = nullptr;
  int rows = 0;
  int columns = 0;
};

// One coefficient of a step.
struct Question {
  const Columns* words;  // Its words, a row for each half.
  const Columns* base;
  const Columns* counted;  // 1 where the block has this coefficient, else 0.
  int parts;
  int terms;  // Single numbers, not pairs.
  int sizes;
  const Columns* outputs;
  Columns* output_gradients;
  const float* size_weights;
  float* size_gradients;
};

struct Parameters {
  std::span<float> values;
  std::span<float> gradients;
  std::span<float> momenta;
  std::span<float> powers;
};

class Arithmetic {
 public:
  static const Arithmetic& best();

  // Splits `count` words from each of `starts` into two rows apiece, as Q8.
  virtual void gather(const std::int32_t* words, const std::int32_t* starts, int count, int columns,
                      Columns* rows) const = 0;

  // These three add: W in to `out`; the first `rows` of W' in to `out`; out in' to W's gradients.
  virtual void forward(const Matrix& w, const Columns* in, int columns, Columns* out) const = 0;
  virtual void backward(const Matrix& w, int rows, const Columns* in, int columns,
                        Columns* out) const = 0;
  virtual void accumulate(const Matrix& w, const Columns* in, const Columns* out,
                          int columns) const = 0;

  // Zeroes `rows` wherever `units` is not above zero. They may be the same.
  virtual void rectify(const Columns* units, int count, int columns, Columns* rows) const = 0;

  // Sets the gradients, and returns the cost in bits.
  virtual float answer(const Question& question, int columns) const = 0;
  virtual float answer_ends(const Columns& output, const Columns& counted, const Columns& present,
                            int columns, Columns& gradient) const = 0;

  // A step of Adam, after which the gradients are zero.
  virtual void descend(const Parameters& parameters, float rate, float decay) const = 0;

 protected:
  ~Arithmetic() = default;
};

}  // namespace qcodec::jpeg::training
