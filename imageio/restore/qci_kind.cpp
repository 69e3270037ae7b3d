#include "imageio/restore/qci_kind.h"

namespace qcodec {

namespace {

QciKind derive_kind(const Reader& qci) {
  if (!can_restore(qci)) return QciKind::pels;
  if (qci.source().promise == Promise::same_image) return QciKind::same_image;
  const bool has_pages = qci.page_count() > 0;
  if (!has_pages && qci.stored_source()) return QciKind::stored;
  const bool rest_fits_source = qci.rest().size() == qci.source().size;
  if (recorded_format(qci.source()) == Format::pdf && !rest_fits_source) return QciKind::records;
  const bool pages_only_accompany = !has_pages || (rest_fits_source && qci.recipe(0).empty());
  return pages_only_accompany ? QciKind::packed : QciKind::parts;
}

}  // namespace

QciKind kind_of(const Reader& qci) {
  const std::optional<QciKind> stated = qci.stated_kind();
  if (!stated) return derive_kind(qci);
  const bool lacks_section = stated == QciKind::stored && !qci.stored_source();
  if (lacks_section || (stated == QciKind::pels) == can_restore(qci))
    throw_damaged("the file is not of the kind that it states");
  return *stated;
}

const ByteSource* whole_source(const Reader& qci) {
  switch (kind_of(qci)) {
    case QciKind::stored:
      return qci.stored_source();
    case QciKind::packed:
      return &qci.rest();
    default:
      return nullptr;
  }
}

}  // namespace qcodec
