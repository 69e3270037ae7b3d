#pragma once

// What the encoder needs of a source file.

#include <cstddef>
#include <vector>

#include "container/options.h"
#include "imageio/base/extent.h"
#include "imageio/base/page_source.h"

namespace qcodec {

struct ImportOptions {
  bool insist = false;   // Give the pels even where the source's bytes have to be kept beside them.
  bool checked = false;  // The result will be restored on trial, so a recipe may be a guess.
};

struct ImportedPage {
  Page page;
  Bytes recipe{};
  std::vector<Extent> replaced{};  // The bytes of the source that pels and recipe stand for.
  int version = 1;                 // The first of the format that can follow the recipe.
  bool guessed = false;            // If the trial fails, import again without `checked`.
};

// Opening one checks the structure of the whole file.
class ImageFile : public PageSource {
 public:
  // Throws Uncodable for a page that must travel as bytes.
  virtual ImportedPage import(std::size_t number, ImportOptions options) const = 0;

  // If so, packing its bytes again would gain next to nothing.
  virtual bool is_compressed() const = 0;

  // What is irregular in the file as a whole.
  virtual Notices notices() const { return {}; }
};

}  // namespace qcodec
