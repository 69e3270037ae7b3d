#include "container/plane_coding.h"

#include <string>

#include "codec/error.h"
#include "container/model_table.h"
#include "models/raster/operations.h"

namespace qcodec {

namespace {

Levels levels_of(RasterView plane, const PlaneContent& content) {
  if (is_uniform(plane)) return {static_cast<std::uint16_t>(plane.sample(0, 0))};
  if (plane.bilevel()) return {};
  if (!content.palette.empty()) return choose_palette_levels(plane, content.palette);
  return content.residuals ? choose_residual_levels(plane) : choose_levels(plane);
}

Levels levels_of(ChangeView plane, const PlaneContent& /*content*/) {
  return is_uniform(plane) ? Levels{first_pel(plane)} : Levels();
}

bool has_two_levels_at_most(const RasterShape& plane, const Levels& levels) {
  return plane.bilevel() || levels.size() == 1 || levels.size() == 2;
}

// `levels` as `model` needs them: two for a bilevel model, and more for a gray one.
Levels fit_levels(const RasterShape& plane, Levels levels, const ImageModel& model) {
  const std::string model_name(name(model.id));
  const bool few = has_two_levels_at_most(plane, levels);
  if (model.bilevel && !few) {
    throw Error(ErrorKind::invalid_argument, "model " + model_name + " cannot code a gray page",
                "use gray or bytes");
  }
  if (!model.bilevel && plane.bilevel()) {
    throw Error(ErrorKind::invalid_argument, "model " + model_name + " cannot code a bilevel page",
                "use edges, template, 7pel or bytes");
  }
  if (plane.bilevel() || (few && !model.bilevel)) return {};
  if (levels.size() == 1) levels.push_back(levels[0] == 0 ? 1 : 0);
  return levels;
}

template <typename View>
PlaneCoding coding_by(ModelId id, View plane, const Levels& levels, const CodingOptions& options) {
  const ImageModel& model = image_model(id);
  PlaneCoding coding;
  coding.model = id;
  coding.coder = options.coder.value_or(model.default_coder);
  check_requested_pair(id, coding.coder);
  coding.matching = model.has_matching && options.matching;
  coding.inverted = plane.bilevel() && is_mostly_set(plane);
  coding.levels = fit_levels(plane, levels, model);
  coding.stripe_rows = std::min(model.stripe_rows(coding.coded_shape(plane)), plane.height);
  return coding;
}

template <typename View>
PlaneCoding default_bilevel_coding(View plane, const Levels& levels, const CodingOptions& options) {
  const ModelId id =
      plane.width <= image_model(ModelId::edges).max_width ? ModelId::edges : ModelId::template16;
  PlaneCoding coding = coding_by(id, plane, levels, options);
  if (const auto make_plan = image_model(id).plan) {
    Raster scratch;
    PlanePlan plan = make_plan(coding.indices(plane, scratch),
                               {.target = options.target, .inverted = coding.inverted});
    coding.stripe_rows = plan.stripe_rows;
    coding.halftones = std::move(plan.halftones);
  }
  return coding;
}

template <typename View>
PlaneCoding coding_for(View plane, const Levels& levels, const CodingOptions& options) {
  if (options.model) return coding_by(*options.model, plane, levels, options);
  if (levels.size() == 1 && !options.coder) return {.levels = levels};

  const bool bilevel =
      options.coder == CoderId::lanes ? plane.bilevel() : has_two_levels_at_most(plane, levels);
  return bilevel ? default_bilevel_coding(plane, levels, options)
                 : coding_by(ModelId::gray, plane, levels, options);
}

}  // namespace

std::vector<Band> PlaneCoding::halftones_within(Band rows) const {
  std::vector<Band> within;
  for (auto halftone = std::ranges::upper_bound(halftones, rows.first, {}, &Band::end);
       halftone != halftones.end() && halftone->first < rows.end(); ++halftone) {
    const int first = std::max(halftone->first, rows.first);
    within.push_back({first - rows.first, std::min(halftone->end(), rows.end()) - first});
  }
  return within;
}

Rows PlaneCoding::indices(const Rows& rows, Raster& scratch) const {
  if (levels.empty()) return rows;
  scratch = Raster(coded_shape(shape_of(rows)));
  pack_levels(std::get<RasterView>(rows), levels, scratch.span());
  return scratch.view();
}

PlaneCoding default_coding(const Rows& plane, const PlaneContent& content,
                           const CodingOptions& options) {
  return std::visit([&](auto form) { return coding_for(form, levels_of(form, content), options); },
                    plane);
}

std::optional<PlaneCoding> best_coding(RasterView plane, const PlaneContent& content,
                                       const CodingOptions& options) {
  if (!options.best) return std::nullopt;
  const Levels levels = levels_of(plane, content);
  if (levels.size() == 1) return std::nullopt;
  const bool bilevel = has_two_levels_at_most(plane, levels);
  return coding_by(bilevel ? ModelId::bilevel_mix2 : ModelId::gray_mix, plane, levels, options);
}

}  // namespace qcodec
