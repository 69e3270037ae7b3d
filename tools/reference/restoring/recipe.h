// docs/format/restoring.md: the fields of a recipe of strips, up to its count.
#pragma once

#include "tools/reference/conventions.h"

namespace reference {

constexpr Int kPngRecipe = 256;
constexpr Int kArrangedRecipe = 257;
constexpr Int kLayeredRecipe = 258;

enum class Compression {
  none,
  packbits,
  lzw,
  deflate,
  ccitt_rle,
  g3_1d,
  g3_2d,
  g4,
  decimal,
  exact_deflate,
  jbig2
};

struct Recipe {
  bool bottom_up = false;
  bool word_aligned = false;
  bool stale_padding = false;

  bool little_endian = false;
  bool reversed = false;
  bool differenced = false;
  bool aligned_eol = false;
  bool alpha = false;
  bool rgb = false;
  bool planar = false;

  Int bits = 0;
  Compression compression = Compression::none;
  Int tile_width = 0;
  Int rows = 0;

  Int samples_of_a_pel() const { return (rgb ? 3 : 1) + alpha; }
};

inline bool suits_its_compression(const Recipe& recipe) {
  if (recipe.word_aligned) return recipe.compression == Compression::none;
  switch (recipe.compression) {
    case Compression::ccitt_rle:
    case Compression::g3_1d:
    case Compression::g3_2d:
    case Compression::g4:
    case Compression::jbig2:
      return recipe.bits == 1 && recipe.samples_of_a_pel() == 1;
    case Compression::decimal:
      return recipe.bits == 1 || recipe.bits == 16;
    default:
      return true;
  }
}

inline Recipe read_recipe(Fields& fields) {
  Recipe recipe;
  Int flags = fields.number();
  if (flags == kArrangedRecipe) {
    const Int arrangement = fields.number(0, 7, "a recipe's arrangement");
    recipe.bottom_up = arrangement & 1;
    recipe.word_aligned = arrangement & 2;
    recipe.stale_padding = arrangement & 4;
    flags = fields.number(0, 255, "a recipe's flags");
  }
  if (flags > 255) fail_unknown("kind of recipe for this source,", flags);
  recipe.little_endian = flags & 1;
  recipe.reversed = flags & 2;
  recipe.differenced = flags & 4;
  recipe.aligned_eol = flags & 8;
  require((flags & 16) == 0, "a recipe for the same file is afresh");
  recipe.alpha = flags & 32;
  recipe.rgb = flags & 64;
  recipe.planar = flags & 128;

  recipe.bits = fields.number(1, 16, "a recipe's sample size");
  const Int compression = fields.number();
  if (compression > static_cast<Int>(Compression::jbig2)) fail_unknown("compression", compression);
  recipe.compression = static_cast<Compression>(compression);
  require(suits_its_compression(recipe), "a recipe's rows do not go with its compression");
  recipe.tile_width = fields.number(0, kSizeLimit, "a recipe's tile width");
  recipe.rows = fields.number(1, two_to(32), "a recipe's count of rows");
  return recipe;
}

}  // namespace reference
