#include "imageio/restore/description.h"

#include "imageio/restore/file_kind.h"
#include "imageio/restore/legacy/records.h"

namespace qcodec {

Description describe_contents(const Reader& qci) {
  const FileKind kind = kind_of(qci);
  Description description{qci.source(), kind == FileKind::stored, {}};
  description.protection = qci.protection();
  description.source.promise = promise_of(qci.source());
  for (std::size_t i = 0; i < qci.page_count(); ++i) description.pages.push_back(qci.summary(i));
  if (kind == FileKind::records) description.carried = legacy::RecordRest(qci.rest()).inventory();
  return description;
}

}  // namespace qcodec
