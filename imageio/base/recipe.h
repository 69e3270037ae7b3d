#pragma once

// A recipe turns a page's pels back into bytes of the source. Its first number says what kind it
// is. See docs/format/restoring.md.

#include <string>

#include <array>
#include "codec/fields.h"

namespace qcodec {

enum class RecipeKind {
  usual_pnm,  // No bytes at all.
  strips,     // Any number below 256, which also holds the recipe's flags.
  png = 256,
  arranged_strips,  // Strips, with more flags before the others.
  filtered_strip,   // One strip, under the filters of a PDF stream.
};

inline constexpr std::array kRecipeKinds = {RecipeKind::usual_pnm, RecipeKind::strips,
                                            RecipeKind::png, RecipeKind::arranged_strips,
                                            RecipeKind::filtered_strip};

inline RecipeKind kind_of_recipe(ByteView recipe) {
  constexpr std::uint64_t kMostStripFlags = 255;
  if (recipe.empty()) return RecipeKind::usual_pnm;
  const std::uint64_t number = next_number(FieldReader(recipe), "a recipe's kind");
  if (number <= kMostStripFlags) return RecipeKind::strips;
  for (const RecipeKind kind : kRecipeKinds) {
    if (static_cast<std::uint64_t>(kind) == number) return kind;
  }
  throw_too_new("recipe kind " + std::to_string(number));
}

[[noreturn]] inline void throw_misfit() { throw_damaged("a page does not fit its recipe"); }

// `excess` says what there is too much of.
inline Error over_memory(const std::string& excess) {
  return {ErrorKind::limit, excess, "raise `max_memory`"};
}

}  // namespace qcodec
