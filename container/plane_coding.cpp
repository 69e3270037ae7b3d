#include "container/plane_coding.h"

#include <string>

#include "codec/error.h"
#include "container/model_table.h"
#include "models/edges/model.h"
#include "models/raster/operations.h"

namespace qcodec {

namespace {

Levels levels_of(RasterView plane, std::span<const PaletteEntry> palette) {
  if (is_uniform(plane)) return {static_cast<std::uint16_t>(plane.sample(0, 0))};
  if (plane.bilevel()) return {};
  return palette.empty() ? choose_levels(plane) : choose_palette_levels(plane, palette);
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

std::vector<Band> pictures_of(ChangeView plane, const PlaneCoding& coding, VectorTarget target) {
  return find_pictures(plane, coding.inverted, target);
}

std::vector<Band> pictures_of(RasterView plane, const PlaneCoding& coding, VectorTarget target) {
  if (coding.levels.empty()) return find_pictures(plane, coding.inverted, target);
  Raster indices(coding.coded_shape(plane));
  pack_levels(plane, coding.levels, indices.span());
  return find_pictures(indices.view(), false, target);
}

template <typename View>
PlaneCoding default_bilevel_coding(View plane, const Levels& levels, const CodingOptions& options) {
  if (plane.width > kMaxEdgesWidth) return coding_by(ModelId::template16, plane, levels, options);
  PlaneCoding coding = coding_by(ModelId::edges, plane, levels, options);
  coding.pictures = pictures_of(plane, coding, options.target);
  if (total_height(coding.pictures) > plane.height / 2) {
    // A template that starts again has to learn a halftone again.
    coding.stripe_rows = even_stripe_rows<2 * kBilevelStripePels>(plane);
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

PlaneCoding default_coding(RasterView plane, std::span<const PaletteEntry> palette,
                           const CodingOptions& options) {
  return coding_for(plane, levels_of(plane, palette), options);
}

PlaneCoding default_coding(ChangeView plane, const CodingOptions& options) {
  return coding_for(plane, is_uniform(plane) ? Levels{first_pel(plane)} : Levels(), options);
}

std::optional<PlaneCoding> best_coding(RasterView plane, std::span<const PaletteEntry> palette,
                                       const CodingOptions& options) {
  if (!options.best) return std::nullopt;
  const Levels levels = levels_of(plane, palette);
  if (levels.size() == 1) return std::nullopt;
  const bool bilevel = has_two_levels_at_most(plane, levels);
  return coding_by(bilevel ? ModelId::bilevel_mix2 : ModelId::gray_mix, plane, levels, options);
}

}  // namespace qcodec
