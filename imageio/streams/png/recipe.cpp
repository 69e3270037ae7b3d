#include "imageio/streams/png/recipe.h"

#include "codec/fields.h"
#include "imageio/base/recipe.h"
#include "imageio/streams/png/chunks.h"

namespace qcodec::png {

namespace {

template <typename Fields>
void transfer(Fields& fields, FieldsOf<Fields, Recipe>& recipe) {
  RecipeKind kind = RecipeKind::png;
  fields.number(kind, 0, UINT16_MAX, "a recipe's kind");
  fields.number(recipe.offset, kStart.end(), INT64_MAX, "the place of the image data");
  fields.count(recipe.chunks, UINT32_MAX, "the number of chunk sizes");
  for (auto& run : recipe.chunks) {
    fields.number(run.size, 0, UINT32_MAX, "a chunk's size");
    fields.number(run.count, 1, INT64_MAX, "the number of chunks");
  }
  fields.sized(recipe.filters, "the row filters");
  fields.sized(recipe.padding, "the rows' padding");
  fields.sized(recipe.surplus, "the data after the rows");
  fields.sized(recipe.corrections, "the corrections");
  fields.sized(recipe.trailer, "the bytes after the stream");
}

}  // namespace

Bytes write_recipe(const Recipe& recipe) {
  FieldWriter fields;
  transfer(fields, recipe);
  return fields.take();
}

Recipe read_recipe(ByteView bytes) {
  if (kind_of_recipe(bytes) != RecipeKind::png) throw_misfit();
  FieldReader fields(bytes);
  Recipe recipe;
  transfer(fields, recipe);
  fields.finish("a recipe");
  return recipe;
}

std::uint64_t data_offset(const Reader& qci) {
  const Bytes recipe = qci.recipe(0);
  if (qci.source().promise != Promise::same_image) {
    return recipe.empty() ? qci.rest().size() : read_recipe(recipe).offset;
  }
  std::uint64_t offset = 0;  // All that release 1's recipe has.
  FieldReader(recipe).number(offset, kStart.end(), qci.rest().size(),
                             "the place of the image data");
  return offset;
}

}  // namespace qcodec::png
