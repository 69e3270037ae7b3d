#pragma once

// What the encoder needs of a source file.

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "container/byte_stream.h"
#include "container/format_version.h"
#include "container/options.h"
#include "imageio/base/extent.h"
#include "imageio/base/page_source.h"
#include "imageio/base/source_stream.h"
#include "models/raster/changes.h"

namespace qcodec {

class Writer;
struct Packing;

struct ImportOptions {
  bool insist = false;   // Give the pels even where the source's bytes have to be kept beside them.
  bool checked = false;  // The result will be restored on trial, so a recipe may be a guess.
  bool as_changes = false;  // A fax may come as changes, which spares painting its pels.
};

struct ImportedPage {
  Page page;
  Bytes recipe{};
  std::vector<Extent> replaced{};  // The bytes of the source that pels and recipe stand for.
  FormatVersion version = FormatVersion::release1;  // The first that can follow the recipe.
  bool guessed = false;          // If the trial fails, import again without `checked`.
  bool only_if_smaller = false;  // Keep the replaced bytes instead, should coding not beat them.
  std::optional<std::uint64_t> carried_size{};  // What they would then take, if the format knows.

  std::optional<ChangeRows> changes{};  // In place of the page's one plane.
};

// What `pels_only` keeps.
struct PelsAlone {
  std::unique_ptr<PageSource> pages;  // Null for the file's own.
  Notices losses;                     // Beyond the tags, which every format loses.
};

// Opening one checks the structure of the whole file.
class ImageFile : public PageSource {
 public:
  // Throws Uncodable for a page that must travel as bytes.
  virtual ImportedPage import(std::size_t number, ImportOptions options) const = 0;

  // They may use the file, and so must not outlive it.
  virtual std::vector<SourceStream> streams() const { return {}; }

  // If so, packing its bytes again would gain next to nothing.
  virtual bool is_compressed() const = 0;

  // For a format that puts the bytes in `gaps`, which nothing else stands for, into sections of its
  // own. Others return false, and those bytes become the rest.
  virtual bool write_rest(const std::vector<Extent>& /*gaps*/, const Packing& /*packing*/,
                          Writer& /*writer*/, Workers& /*workers*/) const {
    return false;
  }

  // Throws Uncodable, with the reason, if pages alone cannot stand for the file.
  virtual PelsAlone pels_alone() const { return {}; }

  // Of a PDF, as its readers count. 0 if that is not known.
  virtual std::optional<std::uint32_t> document_pages() const { return std::nullopt; }

  // What is irregular in the file as a whole.
  virtual Notices notices() const { return {}; }
};

}  // namespace qcodec
