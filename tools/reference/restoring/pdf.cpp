#include "tools/reference/restoring/pdf.h"

#include "tools/reference/restoring/pdf_layers.h"
#include "tools/reference/restoring/recipe.h"

namespace reference {

Extent pdf_page_extent(const Page& page, const Images& images) {
  Fields recipe(page.recipe);
  std::vector<pdf::Layer> layers;
  if (Fields(page.recipe).number() == kLayeredRecipe) {
    recipe.number();
    layers = pdf::read_layers(recipe, kSizeLimit);
  }
  Fields strip_recipe = recipe;
  const Compression compression = read_recipe(strip_recipe).compression;
  require(compression == Compression::none || compression == Compression::jbig2 ||
              (compression >= Compression::g3_1d && compression <= Compression::g4),
          "a PDF's page has a compression that it may not");
  const std::vector<Extent> strips = follow_strip_recipe(recipe.left(), page, images);
  require(strips.size() == 1, "a PDF's page does not have one strip");
  return {strips[0].offset, pdf::apply_layers(layers, strips[0].bytes)};
}

Bytes pdf_rest(View records) {
  Fields fields(records);
  const auto next_record = [&] {
    return Fields(fields.bytes(fields.number(0, two_to(25), "the size of a record")));
  };
  next_record();  // The tally.
  Bytes rest;
  while (!fields.empty()) {
    Fields record = next_record();
    const std::vector<pdf::Layer> layers = pdf::read_layers(record, two_to(25));
    append(rest, pdf::apply_layers(layers, record.left()));
    limit_size(std::ssize(rest), "the source");
  }
  return rest;
}

}  // namespace reference
