#pragma once

// Between a .qci and files of every format, whoever reads and writes them.

#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "container/reader.h"
#include "imageio/archive/describe.h"
#include "imageio/archive/encode.h"
#include "imageio/base/format.h"
#include "imageio/base/page_source.h"
#include "imageio/convert/export.h"

namespace qcodec {

struct Target {
  Format format;
  ExportFormat pnm_kind = ExportFormat::pnm;
};

// Encodes a file of any format to the empty `output`.
EncodeReport encode_any(const ByteSource& source, ByteStore& output, const EncodeOptions& options,
                        Workers& workers);

// The pages of an image file of any format, which must outlive the result.
std::unique_ptr<PageSource> open_any_image(const ByteSource& file, const Limits& limits);

// Writes pages as a new file to the empty `output`. Returns notices of what was left out.
std::vector<std::string> write_pages(const PageSource& pages, PageRange range, Target target,
                                     ByteStore& output, Workers& workers);

// An open .qci, whose bytes must outlive it. It may be used from several threads at once.
class QciFile {
 public:
  QciFile(const ByteSource& file, const Limits& limits);

  const Reader& reader() const { return reader_; }
  Format source_format() const { return static_cast<Format>(reader_.source().format); }
  Description describe() const;
  const PageSource& pages() const;

  // 0 if pages() cannot give that page's pels. A page that is held as bytes is read to find out.
  std::size_t plane_count(std::size_t page) const;

  // The source's format, or TIFF if there is none that can be written.
  Target own_target() const;

  // Whether the source is a file of that kind.
  bool came_from(Target target) const;

  // Writes the source back or, where only its pels were kept, a new file in own_target().
  void restore(ByteStore& output, Workers& workers) const;

  void verify(Workers& workers) const;

 private:
  // The source, if it is held as bytes that only OpenCV can read.
  const ByteSource* carried_import() const;

  Limits limits_;
  Reader reader_;
  mutable std::mutex opening_;
  mutable std::unique_ptr<PageSource> pages_;
};

}  // namespace qcodec
