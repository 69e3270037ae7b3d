#include "imageio/streams/strip_recipe.h"

#include <algorithm>

#include "imageio/base/recipe.h"

namespace qcodec {

namespace {

template <typename Fields, typename... Flags>
void transfer_flags(Fields& fields, Flags&... flags) {
  unsigned bits = 0;
  unsigned next = 0;
  ((bits |= unsigned{flags} << next++), ...);
  fields.number(bits, 0, (1U << next) - 1, "a recipe's flags");
  ((flags = (bits & 1) != 0, bits >>= 1), ...);
}

template <typename Fields>
void transfer(Fields& fields, StripTable& table) {
  fields.number(table.offset, 0, INT64_MAX, "a strip table's offset");
  fields.number(table.entry_size, 1, 8, "a strip table's entry size");
}

// A strip's offset counts from the end of the one before, modulo 2^64.
template <typename Fields>
void transfer(Fields& fields, Strip& strip, std::uint64_t previous_end) {
  std::uint64_t gap = strip.extent.offset - previous_end;
  fields.number(gap, 0, UINT64_MAX, "a strip's offset");
  strip.extent.offset = previous_end + gap;
  fields.number(strip.extent.size, 0, INT64_MAX, "a strip's size");
  fields.sized(strip.corrections, "a strip's corrections");
  fields.sized(strip.padding, "a strip's padding");
}

template <typename Fields>
void transfer_layout(Fields& fields, StripRecipe& recipe, bool arranged) {
  StripLayout& layout = recipe.layout;
  bool one_more = layout.samples.colours % 2 == 0;  // Colour than 1 or, with `rgb`, than 3.
  if (arranged) {
    RecipeKind kind = RecipeKind::arranged_strips;
    fields.number(kind, 0, UINT16_MAX, "a recipe's kind");
    transfer_flags(fields, layout.bottom_up, layout.word_aligned, layout.stale_padding,
                   layout.samples.blue_first, one_more);
  }
  bool rgb = layout.samples.colours >= 3;
  bool afresh = recipe.tables.has_value();
  transfer_flags(fields, layout.samples.little_endian, layout.reversed, layout.differenced,
                 layout.aligned_eol, afresh, layout.samples.alpha, rgb, layout.planar);
  layout.samples.colours = (rgb ? 3 : 1) + (one_more ? 1 : 0);
  fields.number(layout.samples.bits, 1, 16, "a recipe's sample size");
  fields.number(layout.compression, 0, UINT8_MAX, "a compression");
  fields.number(layout.tile_width, 0, RasterShape::kMaxSide, "a tile's width");
  fields.number(layout.rows, 1, RasterShape::kMaxSide, "a strip's height");
  if (afresh) {
    recipe.tables = recipe.tables.value_or(StripTables{});
    transfer(fields, recipe.tables->offsets);
    transfer(fields, recipe.tables->sizes);
  }
}

template <typename Fields>
void transfer_strips(Fields& fields, StripRecipe& recipe) {
  fields.count(recipe.strips, UINT32_MAX, "the number of strips");
  std::uint64_t end = 0;
  for (Strip& strip : recipe.strips) {
    transfer(fields, strip, end);
    end = strip.extent.end();
  }
}

bool has_possible_samples(const StripLayout& layout) {
  const SampleLayout& samples = layout.samples;
  return samples.samples() <= static_cast<int>(kMaxPlanes) &&
         (!samples.blue_first || (samples.colours == 3 && !layout.planar));
}

bool lies_within(const StripRecipe& recipe, std::uint64_t source_size) {
  const auto holds = [&](const StripTable& table) {
    return Extent{table.offset, table.entry_size * recipe.strips.size()}.within(source_size);
  };
  if (recipe.tables && !(holds(recipe.tables->offsets) && holds(recipe.tables->sizes)))
    return false;
  return std::ranges::all_of(recipe.strips,
                             [&](const Strip& strip) { return strip.extent.within(source_size); });
}

}  // namespace

Bytes write_recipe(StripRecipe recipe) {
  FieldWriter fields;
  transfer_layout(fields, recipe, recipe.is_arranged());
  transfer_strips(fields, recipe);
  return fields.take();
}

StripRecipe read_recipe(const Reader& qci, std::size_t number, const RasterShape& page) {
  return parse_recipe(qci.recipe(number), page, qci.source().size, qci.limits());
}

StripRecipe parse_recipe(ByteView bytes, const RasterShape& page, std::uint64_t source_size,
                         const Limits& limits) {
  const RecipeKind kind = kind_of_recipe(bytes);
  if ((kind != RecipeKind::strips && kind != RecipeKind::arranged_strips) || page.pels() == 0)
    throw_misfit();
  FieldReader fields(bytes);
  StripRecipe recipe;
  transfer_layout(fields, recipe, kind == RecipeKind::arranged_strips);
  if (!recipe.layout.suits_compression() || !has_possible_samples(recipe.layout)) throw_misfit();

  const std::uint64_t count = next_number(fields, "the number of strips");
  if (count != StripGrid(recipe.layout, page).count()) throw_misfit();
  if (count > limits.max_recipe_bytes() / sizeof(Strip)) {
    throw over_memory("a page has " + std::to_string(count) + " strips");
  }
  transfer_strips(fields, recipe);
  fields.finish("a recipe");
  if (!lies_within(recipe, source_size)) throw_misfit();
  return recipe;
}

}  // namespace qcodec
