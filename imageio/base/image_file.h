#pragma once

// What the encoder needs of a TIFF, PNG or PNM file.

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include "imageio/base/extent.h"
#include "imageio/base/format.h"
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
  Page page(std::size_t number, Workers& workers) const final;

  virtual Format format() const = 0;

  // Both throw Uncodable for a page that must travel as bytes.
  virtual Page read(std::size_t number) const = 0;
  virtual ImportedPage import(std::size_t number, ImportOptions options) const = 0;

  // If so, packing its bytes again would gain next to nothing.
  virtual bool is_compressed() const = 0;
};

std::unique_ptr<ImageFile> open_image_file(const ByteSource& file, const Limits& limits);

std::unique_ptr<ImageFile> open_tiff(const ByteSource& file, const Limits& limits);
std::unique_ptr<ImageFile> open_png(const ByteSource& file, const Limits& limits);
std::unique_ptr<ImageFile> open_pnm(const ByteSource& file, const Limits& limits);

// Throws an Uncodable with a whole message, for whoever wants the pels of such a page.
[[noreturn]] void throw_carried(std::size_t number, const std::string& reason, Format format,
                                ErrorKind kind = ErrorKind::unsupported);

}  // namespace qcodec
