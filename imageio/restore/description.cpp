#include "imageio/restore/description.h"

#include "imageio/restore/legacy/records.h"
#include "imageio/restore/qci_kind.h"

namespace qcodec {

Description describe_contents(const Reader& qci) {
  const QciKind kind = kind_of(qci);
  Description description{qci.source(), kind == QciKind::stored, {}};
  description.protection = qci.protection();
  description.source.promise = promise_of(qci.source());
  if (recorded_format(qci.source()) == Format::pdf) description.document_pages = 0;
  for (std::size_t i = 0; i < qci.page_count(); ++i) description.pages.push_back(qci.summary(i));
  if (kind == QciKind::records) description.carried = legacy::RecordRest(qci.rest()).inventory();
  return description;
}

}  // namespace qcodec
