#include "imageio/convert/qci_file.h"

#include <algorithm>

#include "imageio/archive/restore.h"
#include "imageio/convert/convert.h"

namespace qcodec {

namespace {

// A damaged signature is left for the reader to complain about.
const ByteSource& expect_qci(const ByteSource& file) {
  const Format format = sniff(file).id;
  if (file.size() == 0 || (format != Format::qci && format != Format::bytes)) {
    throw_wrong_format(file, "a .qci");
  }
  return file;
}

}  // namespace

QciFile::QciFile(const ByteSource& file, const Limits& limits)
    : reader_(expect_qci(file), {.limits = limits}) {}

const PageSource& QciFile::pages() const {
  const std::lock_guard lock(opening_);
  if (!pages_) pages_ = open_pages(reader_);
  return *pages_;
}

std::size_t QciFile::plane_count(std::size_t page) const {
  const std::size_t coded = page < reader_.page_count() ? reader_.summary(page).planes.size() : 0;
  if (coded > 0) return coded;
  try {
    Workers workers;
    return pages().page(page, workers).planes.size();
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::unsupported) throw;
    return 0;
  }
}

const Target& QciFile::own_target() const {
  return source_format().read ? source_format().targets.front() : *find_target(".tif");
}

bool QciFile::came_from(const Target& target) const {
  if (target.format != source_format().id) return false;
  if (target.extension != ".pbm" && target.extension != ".pgm") return true;
  return std::ranges::all_of(describe().pages, [&](const PageSummary& page) {
    const bool is_pbm = page.info.photometric == Photometric::min_is_white;
    return is_pbm == (target.extension == ".pbm");
  });
}

void QciFile::restore(ByteStore& output, Workers& workers) const {
  if (can_restore(reader_)) {
    qcodec::restore(reader_, output, workers);
  } else {
    convert(pages(), page_run(0, pages().page_count()), own_target(), output, workers);
  }
}

void QciFile::verify(Workers& workers) const { qcodec::verify(reader_, workers); }

}  // namespace qcodec
