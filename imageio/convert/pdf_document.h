#pragma once

#include <cstdint>
#include <exception>
#include <map>
#include <memory>
#include <mutex>
#include <optional>

#include "container/reader.h"
#include "imageio/os/scratch_file.h"
#include "imageio/pdf/appearance.h"
#include "imageio/pdf/survey.h"

namespace qcodec {

// The PDF that a .qci was made from, parsed and restored only once that is needed. As a PageSource
// it has the images that `page` counts, each with the orientation that its PDF page gives it.
class PdfDocument final : public PageSource {
 public:
  struct Contents {
    const ByteSource* bytes;  // Where coded images stand, they may be zeros.
    pdf::Survey survey;
    pdf::Appearance appearance;
    std::map<std::uint64_t, std::size_t> numbers{};  // Of the images, by their streams' offsets.
  };

  struct Restored {
    ScratchFile bytes;
    int descriptor = -1;
  };

  // The reader must outlive it.
  explicit PdfDocument(const Reader& reader);

  std::size_t page_count() const override { return images_->page_count(); }
  PageInfo info(std::size_t number) const override;
  Page page(std::size_t number, Workers& workers) const override;
  std::string_view caveat() const override { return images_->caveat(); }

  const Reader& reader() const { return reader_; }

  // These two throw if the .qci holds only pels, or is damaged. Parsing needs the plug-in.
  const Contents& contents(Workers& workers) const;
  const Restored& restored(Workers& workers) const;

  // Of an image that has a scan. Throws Uncodable if it cannot be read.
  Page read(const pdf::ShownImage& image, Workers& workers) const;

  bool is_opaque_mask(const pdf::ShownImage& part, Workers& workers) const;
  const pdf::ShownImage* sole_image(const pdf::ShownPage& page, Workers& workers) const;

 private:
  Contents parse(const ByteSource& bytes) const;
  std::optional<Contents> parse_outline() const;
  int orientation_of(std::size_t number, const PageInfo& recorded) const;

  const Reader& reader_;
  std::unique_ptr<PageSource> images_;
  mutable std::mutex parsing_;
  mutable std::unique_ptr<ByteSource> outline_;
  mutable std::optional<Contents> contents_;
  mutable std::exception_ptr failure_;
  mutable std::mutex restoring_;
  mutable std::unique_ptr<Restored> restored_;
};

}  // namespace qcodec
