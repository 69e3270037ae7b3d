#include "tools/train/jpeg_fit.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>

#include "codec/compiler.h"

namespace qcodec::jpeg::training {
namespace {

constexpr float kDecay = 0.02F;  // Of the weights, as a share of the rate.

// Rows for so many numbers and a row of ones.
std::vector<Columns> rows_with_ones(int count) {
  std::vector<Columns> rows(divide_up(count + 1, 4) * 4);
  rows[count].fill(1);
  return rows;
}

void clear_rows(std::span<Columns> rows, int columns) {
  for (Columns& row : rows) std::fill_n(row.begin(), columns, 0.0F);
}

std::int16_t fixed_weight(float weight) {
  return static_cast<std::int16_t>(std::lround(weight * 4096));
}

// The bias follows the first matrix's `count` weights. It takes in the rounding of the outputs.
void append_layer(Bytes& table, const Matrix& first, int count, const Matrix& second, int shift) {
  for (int tile = 0; tile < first.rows; tile += 2 * kTile) {
    for (int row = tile; row < tile + 2 * kTile; ++row) {
      const long bias = std::lround(first.values[row * first.columns + count] * (1 << 20));
      append_little_endian(table, static_cast<std::int32_t>(bias + (1 << (shift - 1))));
    }
    for (int column = 0; column < count + second.columns; column += 2) {
      for (int row = tile; row < tile + 2 * kTile; ++row) {
        const float* const pair = column < count
                                      ? &first.values[row * first.columns + column]
                                      : &second.values[row * second.columns + column - count];
        append_little_endian(table, fixed_weight(pair[0]));
        append_little_endian(table, fixed_weight(pair[1]));
      }
    }
  }
}

}  // namespace

Learner::Learner(const Design& design, Dice& dice)
    : design_(design),
      values_(design.table_bytes),  // Twice what the table holds, so there is room for padding.
      gradients_(values_.size()),
      momenta_(values_.size()),
      powers_(values_.size(), 1),
      words_(2 + 2 * kMaxStepCount * coefficient_words(design)),
      outputs_(2 * kMaxStepCount * kMaxParts * design_.part_outputs()),
      output_gradients_(outputs_.size()) {
  for (const Step& step : design.steps) add_stage(step, dice);
}

Matrix Learner::add_matrix(int rows, int columns, float deviation, Dice& dice) {
  const Matrix matrix{&values_[used_], &gradients_[used_], rows, columns};
  std::generate_n(matrix.values, rows * columns,
                  [&] { return deviation * dice.between(-1.7F, 1.7F); });
  used_ += divide_up(rows * columns, kColumnUnit) * kColumnUnit;
  return matrix;
}

// At first the memory mostly keeps what it has, and the parts are wide and of different widths.
void Learner::add_stage(const Step& step, Dice& dice) {
  const int start =
      stages_.empty() ? 0 : stages_.back().start + words_of(design_, stages_.back().step);
  const int memory = 2 * design_.plan.memory;
  const int parts = design_.plan.parts;
  Stage& stage = stages_.emplace_back();
  stage.step = step;
  stage.start = start;
  stage.inputs = rows_with_ones(2 * step.inputs);
  stage.memory = rows_with_ones(memory);
  stage.memory_gradients.resize(memory);
  const float deviation = 0.4F / std::sqrt(2.0F * step.cell.inputs);
  stage.from_inputs = add_matrix(memory, std::ssize(stage.inputs), deviation, dice);
  stage.from_memory = add_matrix(memory, step.number == 0 ? 0 : memory, deviation, dice);
  for (int i = 0; i < stage.from_memory.columns; ++i)
    stage.from_memory.values[i * memory + i] += 0.9F;
  stage.last = add_matrix(2 * step.last.outputs, std::ssize(stage.memory), 0.002F, dice);
  for (int part = 0; part < step.count * parts; ++part) {
    const int spread = 2 * (part * design_.part_outputs() + design_.terms());
    stage.last.values[spread * stage.last.columns + memory] = 0.5F + 0.3F * (part % parts);
  }
  stage.size_weights = add_matrix(step.count * parts, 2 * design_.sizes(), 0, dice);
}

// Fetches the step's words, and works out its memory.
void Learner::feed(Stage& stage, const std::int32_t* words, std::span<const Example> minibatch) {
  const Step& step = stage.step;
  const int columns = stage.columns;
  const int count = words_of(design_, step);
  std::array<std::int32_t, kMinibatch> starts{};
  for (int i = 0; i < columns; ++i) {
    starts[i] = minibatch[minibatch[i].length >= step.number ? i : 0].start + stage.start;
    for (int word = 0; word < count + 15; word += 16) {
      prefetch(words + starts[i] + std::min(word, count - 1));
    }
  }
  arithmetic_.gather(words, starts.data(), step.inputs, columns, stage.inputs.data());
  arithmetic_.gather(words + step.inputs, starts.data(), count - step.inputs, columns,
                     words_.data());

  const std::span memory = std::span(stage.memory).first(stage.from_inputs.rows);
  clear_rows(memory, columns);
  arithmetic_.forward(stage.from_inputs, stage.inputs.data(), columns, memory.data());
  if (step.number > 0) {
    arithmetic_.forward(stage.from_memory, stages_[step.number - 1].memory.data(), columns,
                        memory.data());
  }
  arithmetic_.rectify(memory.data(), std::ssize(memory), columns, memory.data());
}

void Learner::pass_back(Stage& stage) {
  const int memory = stage.from_inputs.rows;
  Columns* const gradients = stage.memory_gradients.data();
  arithmetic_.rectify(stage.memory.data(), memory, stage.columns, gradients);
  arithmetic_.accumulate(stage.from_inputs, stage.inputs.data(), gradients, stage.columns);
  if (stage.step.number == 0) return;
  Stage& before = stages_[stage.step.number - 1];
  arithmetic_.accumulate(stage.from_memory, before.memory.data(), gradients, stage.columns);
  arithmetic_.backward(stage.from_memory, memory, gradients, stage.columns,
                       before.memory_gradients.data());
}

// Goes from the memory to the step's cost, and back.
float Learner::answer(Stage& stage, std::span<const Example> minibatch) {
  const Step& step = stage.step;
  const int columns = stage.columns;
  Columns present{};
  Columns counted{};
  for (int i = 0; i < columns; ++i) {
    present[i] = minibatch[i].length >= step.number;
    counted[i] = minibatch[i].length > step.number;
  }
  clear_rows(std::span(outputs_).first(stage.last.rows), columns);
  arithmetic_.forward(stage.last, stage.memory.data(), columns, outputs_.data());

  const int parts = design_.plan.parts;
  const int used = 2 * design_.part_outputs() * parts * step.count;
  clear_rows(std::span(output_gradients_).subspan(used, stage.last.rows - used), columns);
  float bits = 0;
  for (int i = 0; i < step.count; ++i) {
    const int output = 2 * design_.part_outputs() * parts * i;
    const int size = 2 * design_.sizes() * parts * i;
    bits += arithmetic_.answer(
        {&words_[2 + 2 * coefficient_words(design_) * i], words_.data(), &counted, parts,
         2 * design_.terms(), 2 * design_.sizes(), &outputs_[output], &output_gradients_[output],
         &stage.size_weights.values[size], &stage.size_weights.gradients[size]},
        columns);
  }
  if (step.may_end) {
    const int odds = 2 * design_.terms() + 1;
    bits +=
        arithmetic_.answer_ends(outputs_[odds], counted, present, columns, output_gradients_[odds]);
  }

  arithmetic_.accumulate(stage.last, stage.memory.data(), output_gradients_.data(), columns);
  clear_rows(stage.memory_gradients, columns);
  arithmetic_.backward(stage.last, stage.from_inputs.rows, output_gradients_.data(), columns,
                       stage.memory_gradients.data());
  return bits;
}

float Learner::learn(const Examples& examples, float rate, Dice& dice) {
  // With the longest first, each step needs only the first so many columns.
  std::array<Example, kMinibatch> minibatch;
  for (Example& example : minibatch) {
    example = examples.blocks[dice.roll(static_cast<int>(examples.blocks.size()))];
  }
  std::ranges::stable_sort(minibatch, std::greater(), &Example::length);

  float bits = 0;
  for (Stage& stage : stages_) {
    const auto present = std::ranges::count_if(
        minibatch, [&](const Example& example) { return example.length >= stage.step.number; });
    stage.columns = divide_up(static_cast<int>(present), kColumnUnit) * kColumnUnit;
    feed(stage, examples.words.data(), minibatch);
    bits += answer(stage, minibatch);
  }
  for (std::size_t i = stages_.size(); i-- > 0;) pass_back(stages_[i]);
  arithmetic_.descend({std::span(values_).first(used_), gradients_, momenta_, powers_}, rate,
                      kDecay);
  return bits / kMinibatch;
}

Bytes Learner::table() const {
  Bytes table;
  for (const Stage& stage : stages_) {
    append_layer(table, stage.from_inputs, 2 * stage.step.inputs, stage.from_memory, 12);
    append_layer(table, stage.last, 2 * stage.step.last.inputs, {}, 8);
    const Matrix& sizes = stage.size_weights;
    for (const float weight : std::span(sizes.values, sizes.rows * sizes.columns)) {
      append_little_endian(table, fixed_weight(weight));
    }
  }
  return table;
}

}  // namespace qcodec::jpeg::training
