#include "imageio/streams/filters/filtered_recipe.h"

#include "imageio/base/recipe.h"

namespace qcodec {

namespace {

// PDF's other compressions are layers.
bool suits_scan(Compression compression) {
  return compression == Compression::none || compression == Compression::g3_1d ||
         compression == Compression::g3_2d || compression == Compression::g4 ||
         compression == Compression::jbig2;
}

}  // namespace

void check_suits_pdf(const StripRecipe& recipe) {
  if (recipe.strips.size() != 1) throw_misfit();
  if (!suits_scan(recipe.layout.compression))
    throw_damaged("a scan has a compression that PDF lacks");
}

Bytes write_filtered_recipe(const Layers& layers, ByteView strip_recipe) {
  FieldWriter fields;
  fields.number(RecipeKind::filtered_strip, 0, UINT16_MAX, "a recipe's kind");
  transfer_layers(fields, layers);
  fields.fixed(strip_recipe, "a recipe");
  return fields.take();
}

FilteredRecipe parse_filtered_recipe(ByteView bytes, const RasterShape& page,
                                     std::uint64_t source_size, const Limits& limits) {
  FieldReader fields(bytes);
  FilteredRecipe recipe;
  RecipeKind kind{};
  fields.number(kind, 0, UINT16_MAX, "a recipe's kind");
  transfer_layers(fields, recipe.layers);
  // What lies under filters may be larger than the whole source.
  recipe.strip = parse_recipe(fields.rest(), page, INT64_MAX, limits);
  check_suits_pdf(recipe.strip);
  if (!recipe.extent().within(source_size)) throw_misfit();
  return recipe;
}

}  // namespace qcodec
