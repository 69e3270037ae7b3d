#pragma once

#include <optional>
#include <string>
#include <vector>

#include "container/writer.h"
#include "imageio/archive/encode.h"
#include "imageio/base/page_notices.h"
#include "imageio/base/source_format.h"

namespace qcodec {

// Puts one .qci together: pages, then the rest of the source, or else the source as it is.
class Assembly {
 public:
  // Empties the output.
  Assembly(const ByteSource& source, Format format, ByteStore& output, const EncodeOptions& options,
           Workers& workers);

  // One of these three comes first. Each also hashes the source, beside its own work.
  void add_pages(const ImageFile& file, ImportOptions options);
  void add_pels(const PageSource& pages);
  void add_no_pages();

  // Then one of these three. The last discards whatever was written.
  void finish_with_rest(const Packing& packing, const ImageFile* file = nullptr);
  void finish_without_rest();
  void store();

  // Whether storing the source would make a smaller file than the one that was finished.
  bool exceeds_stored() const;

  bool has_coded_pages() const { return report_.coded_pages > 0; }
  bool rests_on_guess() const { return guessed_; }
  EncodeReport report() const;

 private:
  struct FinishedPage;

  // Pages in a row that are carried as bytes for one reason.
  struct CarriedPages {
    std::size_t first;
    std::size_t last;
    std::string reason;
  };

  template <typename Code>
  void add_each(const PageSource& pages, Code code);
  void add(std::size_t number, const FinishedPage& page);
  void write_stored(const ByteSource& source, ByteStore& output) const;

  const ByteSource& source_;
  ByteStore& output_;
  const EncodeOptions& options_;
  Workers& workers_;
  Writer writer_;
  EncodeReport report_;
  std::vector<Extent> replaced_;
  std::vector<CarriedPages> carried_;
  PageNotices notices_;
  bool guessed_ = false;
  bool has_uncoded_pels_ = false;  // Of a page that a model could hold.
  bool has_unfit_page_ = false;    // That none could.
};

}  // namespace qcodec
