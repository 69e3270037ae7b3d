#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string_view>

#include "codec/coder_id.h"
#include "models/cpu/vector_target.h"
#include "models/model_id.h"
#include "models/raster/raster.h"

namespace qcodec {

// Checked before anything is allocated.
struct Limits {
  std::uint64_t max_page_bytes = std::uint64_t{2} << 30;  // Of raw pels.
  std::uint64_t max_pages = 1'000'000;
  std::uint64_t max_pels = std::uint64_t{1} << 40;  // Of all a file's pages together.

  // What a page's recipe may take besides, packed or unpacked. Even a tiny page needs some.
  std::uint64_t max_recipe_bytes() const {
    return std::max<std::uint64_t>(max_page_bytes, 1 << 20);
  }

  // Each throws ErrorKind::limit, naming the limit.
  void check_page_bytes(std::uint64_t bytes) const;
  void check_page(const RasterShape& shape, std::size_t planes) const;
  void check_pages(std::uint64_t pages) const;
  void check_pels_together(std::uint64_t so_far, std::uint64_t more) const;

  // Leaves out the pages that will fail by themselves: those that are over `max_page_bytes`, and
  // those for which `shape_of` throws.
  void check_pels(std::size_t pages, const std::function<RasterShape(std::size_t)>& shape_of) const;
};

inline constexpr std::size_t kMaxGroupOption = 1000;

// How pels are coded. A model or coder that is named is used, with no fallback.
struct CodingOptions {
  std::optional<ModelId> model;
  std::optional<CoderId> coder;
  bool best = false;
  bool matching = true;
  std::size_t group = 16;  // With `best`, the most pages that learn from each other.
  VectorTarget target = best_vector_target();  // Changes the speed, never the bytes.

  // Throws ErrorKind::invalid_argument, listing what can work, if this combination never can.
  void validate() const;
};

struct DecodingOptions {
  Limits limits;
  VectorTarget target = best_vector_target();
};

// For the names that users may ask for. Others throw ErrorKind::invalid_argument, listing those.
ModelId parse_model(std::string_view text);
CoderId parse_coder(std::string_view text);

}  // namespace qcodec
