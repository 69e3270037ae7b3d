#pragma once

#include <memory>
#include <mutex>
#include <optional>

#include "imageio/archive/qci_pages.h"
#include "imageio/convert/pdf_document.h"

namespace qcodec {

// An open .qci, whose bytes must outlive it. It may be used from several threads at once.
class QciFile {
 public:
  QciFile(const ByteSource& file, const Limits& limits);

  const Reader& reader() const { return reader_; }
  const SourceFormat& source_format() const { return format_of(reader_.source()); }
  Description describe() const { return qcodec::describe(reader_); }
  const PageSource& pages() const;

  bool is_pdf() const { return source_format().id == Format::pdf; }
  const PdfDocument& pdf() const;  // Throws for any other source.

  // Also parses a PDF whose count of pages is not recorded.
  Description describe_fully(Workers& workers) const;

  // Of the page that pages() gives, unless it gives none whose samples have a known meaning. A
  // carried page is read to find out.
  std::optional<PageInfo> decoded_info(std::size_t page) const;

  // The source's format, or TIFF if there is none that can be written.
  const Target& own_target() const;

  // Whether the source is a file of that kind.
  bool came_from(const Target& target) const;

  // Writes the source back or, where only its pels were kept, a new file in own_target().
  Notices restore(ByteStore& output, Workers& workers) const;

  void verify(Workers& workers) const;

 private:
  Reader reader_;
  mutable std::mutex opening_;
  mutable std::unique_ptr<PageSource> pages_;
};

}  // namespace qcodec
