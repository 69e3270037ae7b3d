#include "imageio/restore/file_kind.h"

namespace qcodec {

namespace {

FileKind derive_kind(const Reader& qci) {
  if (!can_restore(qci)) return FileKind::pels;
  if (qci.source().promise == Promise::same_image) return FileKind::same_image;
  const bool has_pages = qci.page_count() > 0;
  if (!has_pages && qci.stored_source()) return FileKind::stored;
  const bool rest_fits_source = qci.rest().size() == qci.source().size;
  if (recorded_format(qci.source()) == Format::pdf && !rest_fits_source) return FileKind::records;
  const bool pages_only_accompany = !has_pages || (rest_fits_source && qci.recipe(0).empty());
  return pages_only_accompany ? FileKind::packed : FileKind::parts;
}

}  // namespace

FileKind kind_of(const Reader& qci) {
  const std::optional<FileKind> stated = qci.stated_kind();
  if (!stated) return derive_kind(qci);
  const bool lacks_section = stated == FileKind::stored && !qci.stored_source();
  if (lacks_section || (stated == FileKind::pels) == can_restore(qci))
    throw_damaged("the file is not of the kind that it states");
  return *stated;
}

const ByteSource* whole_source(const Reader& qci) {
  switch (kind_of(qci)) {
    case FileKind::stored:
      return qci.stored_source();
    case FileKind::packed:
      return &qci.rest();
    default:
      return nullptr;
  }
}

}  // namespace qcodec
