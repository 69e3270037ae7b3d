#pragma once

#include <optional>
#include <string>
#include <vector>

#include "container/writer.h"
#include "imageio/archive/encode.h"
#include "imageio/archive/verdict.h"
#include "imageio/base/page_notices.h"
#include "imageio/base/source_format.h"

namespace qcodec {

// For the rest of a source.
Packing packing_for(const EncodeOptions& options, Format format = Format::bytes);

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

  bool has_coded_pages() const {
    return verdicts_.count(Verdict::coded) + verdicts_.count(Verdict::streamed) > 0;
  }
  bool rests_on_guess() const { return guessed_; }
  EncodeReport report() const;

 private:
  struct FinishedPage;

  FinishedPage code_page(const ImageFile& file, std::size_t number, ImportOptions options,
                         GroupEncoder& group);
  std::optional<std::uint64_t> size_if_kept(const ImageFile& file, const ImportedPage& page,
                                            std::uint64_t coded_size) const;
  FinishedPage carry_page(std::size_t number, const PageInfo& info, PageVerdict verdict) const;
  template <typename Code>
  void add_each(const PageSource& pages, Code code);
  void add(const FinishedPage& page);
  void write_stored(const ByteSource& source, ByteStore& output) const;

  const ByteSource& source_;
  ByteStore& output_;
  const EncodeOptions& options_;
  Workers& workers_;
  Writer writer_;
  EncodeReport report_;
  std::vector<Extent> replaced_;
  Verdicts verdicts_;
  PageNotices notices_;
  Notices stream_notices_;
  bool guessed_ = false;
  const ImageFile* file_ = nullptr;  // Whose pages were added.
};

}  // namespace qcodec
