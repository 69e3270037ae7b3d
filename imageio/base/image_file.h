#pragma once

// What the encoder needs of a source file.

#include <cstddef>
#include <vector>

#include "container/options.h"
#include "imageio/base/extent.h"
#include "imageio/base/page_source.h"

namespace qcodec {

struct ImportOptions {
  bool exact = false;
  bool insist = false;  // Give the pels even where the source's bytes have to be kept beside them.
};

struct ImportedPage {
  Page page;
  Bytes recipe;
  std::vector<Extent> replaced;  // The bytes of the source that pels and recipe stand for.
  std::vector<Extent> altered;   // Those that will not return as they were.
};

// Opening one checks the structure of the whole file.
class ImageFile : public PageSource {
 public:
  // Like `page`, it throws Uncodable for a page that must travel as bytes.
  virtual ImportedPage import(std::size_t number, ImportOptions options) const = 0;

  // If so, packing its bytes again would gain next to nothing.
  virtual bool is_compressed() const = 0;
};

}  // namespace qcodec
