#include "models/bilevel/template_plan.h"

#include <algorithm>

#include "models/raster/raster.h"

namespace qcodec {

namespace tables {
ByteView template_starts();
}

namespace {

constexpr int kReach = PelOffset::kMaxReach;

template <typename Fields>
void transfer(Fields& fields, FieldsOf<Fields, TemplatePlan>& plan) {
  fields.number(plan.kind, 0, 3, "template kind");
  if (plan.built_in()) return;
  fields.count(plan.moved, kContextBits, "template size");
  int earliest_row = 0;
  for (auto& pel : plan.moved) {
    int column = pel.offset.right + kReach;
    fields.number(column, 0, 2 * kReach - 1, "template column");
    if constexpr (Fields::kReading) pel.offset.right = column - kReach;
    fields.number(pel.offset.up, 0, kReach, "template row");
    fields.number(pel.first_row, earliest_row, RasterShape::kMaxSide, "template pel's first row");
    earliest_row = pel.first_row;
  }
}

bool starts_with_left_pels(const std::vector<MovedPel>& pels) {
  return pels.size() >= TemplatePlan::kFixedPels && pels[0].offset == PelOffset{-1, 0} &&
         pels[1].offset == PelOffset{-2, 0} && pels[1].first_row == 0;
}

}  // namespace

std::vector<PelOffset> TemplatePlan::pels() const {
  if (built_in()) {
    const FixedPels& fixed = kBuiltInPels[static_cast<int>(kind)];
    return {fixed.begin(), fixed.end()};
  }
  std::vector<PelOffset> offsets(moved.size());
  std::ranges::transform(moved, offsets.begin(), &MovedPel::offset);
  return offsets;
}

Bytes write_plan(const TemplatePlan& plan) {
  FieldWriter fields;
  transfer(fields, plan);
  return fields.take();
}

TemplatePlan read_plan(FieldReader& fields) {
  TemplatePlan plan;
  transfer(fields, plan);
  const std::vector<PelOffset> pels = plan.pels();
  for (const PelOffset& pel : pels) {
    if (!pel.valid() || std::ranges::count(pels, pel) > 1) {
      throw_damaged("a template pel is repeated or out of reach");
    }
  }
  if (!plan.built_in() && !starts_with_left_pels(plan.moved)) {
    throw_damaged("a template must start with the two pels to the left");
  }
  return plan;
}

ByteView start_states(TemplateKind kind) {
  constexpr std::size_t kContexts = 1 << kContextBits;
  return tables::template_starts().subspan(static_cast<int>(kind) * kContexts, kContexts);
}

}  // namespace qcodec
