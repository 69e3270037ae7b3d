#include "imageio/convert/pdf_document.h"

#include <algorithm>
#include <utility>

#include "imageio/archive/qci_pages.h"
#include "imageio/base/uncodable.h"
#include "imageio/restore/outline.h"
#include "imageio/restore/restore.h"

namespace qcodec {

PdfDocument::PdfDocument(const Reader& reader) : reader_(reader), images_(open_pages(reader)) {}

PageInfo PdfDocument::info(std::size_t number) const {
  PageInfo info = images_->info(number);
  info.orientation = orientation_of(number, info);
  return info;
}

Page PdfDocument::page(std::size_t number, Workers& workers) const {
  Page page = images_->page(number, workers);
  page.info.orientation = orientation_of(number, page.info);
  return page;
}

// Release 2 recorded no orientations, and its files state no kind.
int PdfDocument::orientation_of(std::size_t number, const PageInfo& recorded) const {
  if (reader_.stated_kind() || !can_restore(reader_)) return recorded.orientation;
  try {
    Workers one_thread;
    const std::vector<pdf::Scan>& scans = contents(one_thread).survey.scans;
    if (number < scans.size() && scans[number].info.shape == recorded.shape)
      return scans[number].info.orientation;
  } catch (const Error&) {
    // The pels can still be had, and a conversion warns of this.
  }
  return recorded.orientation;
}

const PdfDocument::Contents& PdfDocument::contents(Workers& workers) const {
  const std::scoped_lock lock(parsing_);
  if (failure_) std::rethrow_exception(failure_);
  try {
    if (!contents_) contents_ = parse_outline();
    if (!contents_) contents_ = parse(restored(workers).bytes);
  } catch (const Error&) {
    failure_ = std::current_exception();
    throw;
  }
  return *contents_;
}

// An outline costs no decoding of pels. But it may be too large for memory, and lacks the content
// that has been coded along with an inline image.
std::optional<PdfDocument::Contents> PdfDocument::parse_outline() const {
  if (const ByteSource* const whole = whole_source(reader_)) return parse(*whole);
  try {
    outline_ = outline(reader_);
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::limit) throw;
    return std::nullopt;
  }
  Contents contents = parse(*outline_);
  if (contents.appearance.is_complete()) return contents;
  outline_.reset();
  return std::nullopt;
}

PdfDocument::Contents PdfDocument::parse(const ByteSource& bytes) const {
  const Limits& limits = reader_.limits();
  Contents contents{&bytes, pdf::survey(bytes, limits), pdf::find_appearance(bytes, limits)};
  const std::vector<pdf::Scan>& scans = contents.survey.scans;
  for (std::size_t number = 0; number < std::min(scans.size(), page_count()); ++number) {
    const PageInfo recorded = images_->info(number);
    if (recorded.shape != scans[number].info.shape) break;
    contents.numbers.emplace(scans[number].extent.offset, number);
  }
  return contents;
}

const PdfDocument::Restored& PdfDocument::restored(Workers& workers) const {
  const std::scoped_lock lock(restoring_);
  if (!restored_) {
    auto file = std::make_unique<Restored>();
    restore(reader_, file->bytes, workers);
    file->descriptor = file->bytes.descriptor();
    restored_ = std::move(file);
  }
  return *restored_;
}

Page PdfDocument::read(const pdf::ShownImage& image, Workers& workers) const {
  const Contents& parsed = contents(workers);
  const auto found = parsed.numbers.find(image.stream.extent.offset);
  const bool is_listed = found != parsed.numbers.end() && found->second < reader_.page_count();
  if (is_listed && !reader_.summary(found->second).info.is_carried())
    return reader_.decode_page(found->second, workers);
  // An image that has no number may yet be among the zeros, should the limits have changed.
  return pdf::read_scan(is_listed ? *parsed.bytes : restored(workers).bytes, *image.scan,
                        reader_.limits());
}

bool PdfDocument::is_opaque_mask(const pdf::ShownImage& part, Workers& workers) const {
  if (!pdf::may_be_opaque_mask(part) || contents(workers).appearance.is_encrypted()) return false;
  try {
    return pdf::is_all_white(read(part, workers));
  } catch (const Uncodable&) {
    return false;
  }
}

const pdf::ShownImage* PdfDocument::sole_image(const pdf::ShownPage& page, Workers& workers) const {
  return pdf::sole_image(
      page, [&](const pdf::ShownImage& part) { return is_opaque_mask(part, workers); });
}

}  // namespace qcodec
