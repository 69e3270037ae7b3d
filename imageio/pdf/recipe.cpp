#include "imageio/pdf/recipe.h"

#include "imageio/base/recipe.h"

namespace qcodec::pdf {

namespace {

// PDF's other compressions are layers.
bool suits_scan(Compression compression) {
  return compression == Compression::none || compression == Compression::g3_1d ||
         compression == Compression::g3_2d || compression == Compression::g4 ||
         compression == Compression::jbig2;
}

}  // namespace

Bytes write_filtered_recipe(const Layers& layers, ByteView strip_recipe) {
  FieldWriter fields;
  fields.number(RecipeKind::filtered_strip, 0, UINT16_MAX, "a recipe's kind");
  transfer_layers(fields, layers);
  fields.fixed(strip_recipe, "a recipe");
  return fields.take();
}

ScanRecipe read_scan_recipe(const Reader& qci, std::size_t number, const RasterShape& page) {
  const Bytes bytes = qci.recipe(number);
  FieldReader fields(bytes);
  ScanRecipe recipe;
  if (RecipeKind kind = kind_of_recipe(bytes); kind == RecipeKind::filtered_strip) {
    fields.number(kind, 0, UINT16_MAX, "a recipe's kind");
    transfer_layers(fields, recipe.layers);
  }
  // What lies under filters may be larger than the whole source.
  recipe.strip = parse_recipe(fields.rest(), page, INT64_MAX, qci.limits());
  if (recipe.strip.strips.size() != 1 || !recipe.extent().within(qci.source().size)) throw_misfit();
  if (!suits_scan(recipe.strip.layout.compression))
    throw_damaged("a scan has a compression that PDF lacks");
  return recipe;
}

}  // namespace qcodec::pdf
