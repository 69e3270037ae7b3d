#include "models/jpeg/design.h"

#include <cstddef>

#include "codec/bytes.h"

namespace qcodec {

namespace tables {
ByteView jpeg_fast();
ByteView jpeg_best();
}  // namespace tables

namespace jpeg {

Design::Design(const Plan& shape, ByteView table) : plan(shape) {
  const auto add_layer = [&](int inputs, int outputs) {
    const Layer layer{inputs, divide_up(outputs, kTile) * kTile, table_bytes};
    table_bytes += layer.bytes();
    return layer;
  };
  Step step;
  for (const char symbol : plan.steps) {
    if (symbol == '.') {
      step.may_end = true;
      continue;
    }
    const bool opening = step.number == 0;
    step.count = symbol - '0';
    step.rounds = step.number < 2 ? 0 : plan.rounds;
    step.inputs = opening ? kOpeningInputs
                          : kCommonInputs + step.count_before + (plan.rich ? 2 * step.count : 0);
    step.cell = add_layer(step.inputs + (opening ? 0 : plan.memory), plan.memory);
    step.last = add_layer(plan.memory, step.count * plan.parts * part_outputs());
    step.size_weights = table_bytes;
    table_bytes += std::size_t{4} * step.count * plan.parts * sizes();
    steps.push_back(step);
    step = {};
    step.number = steps.back().number + 1;
    step.first = steps.back().first + steps.back().count;
    step.count_before = steps.back().count;
  }
  if (!table.empty()) weights = table.first(table_bytes);
}

Design::Plan plan_of(Model model, bool later) {
  constexpr std::string_view kDiagonals = "1.2.3.4.5.6.7.8.7.6.5.4.6";
  constexpr std::string_view kHalves = "1.11.21.22.32.33.43.44.43.33.32.22.21.3";
  constexpr std::string_view kSingles =
      "1.11.111.1111.11111.111111.1111111.11111111.1111111.111111.11111.1111.111.11.1";
  if (model == Model::fast) {
    return {.steps = kDiagonals, .rounds = later ? 0 : 1, .memory = later ? 8 : 12};
  }
  return {.steps = later ? kHalves : kSingles,
          .rounds = later ? 0 : 8,
          .memory = later ? 16 : 24,
          .parts = 2,
          .rich = true};
}

Designs designs_of(Model model) {
  const ByteView table = model == Model::fast ? tables::jpeg_fast() : tables::jpeg_best();
  const Design first(plan_of(model, false), table);
  return {first, Design(plan_of(model, true), table.subspan(first.table_bytes))};
}

}  // namespace jpeg
}  // namespace qcodec
