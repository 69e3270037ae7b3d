#include "imageio/restore/description.h"

#include "imageio/restore/legacy/records.h"
#include "imageio/restore/qci_kind.h"
#include "imageio/streams/jpeg/stream.h"

namespace qcodec {

Description describe_contents(const Reader& qci) {
  const QciKind kind = kind_of(qci);
  Description description{qci.source(), kind == QciKind::stored, {}};
  description.protection = qci.protection();
  description.source.promise = promise_of(qci.source());
  if (recorded_format(qci.source()) == Format::pdf) description.document_pages = 0;
  for (std::size_t i = 0; i < qci.page_count(); ++i) description.pages.push_back(qci.summary(i));
  if (kind == QciKind::records) description.carried = legacy::RecordRest(qci.rest()).inventory();
  for (const StreamSummary& stream : qci.streams().list()) {
    const StreamInfo& info = stream.info;
    CodedJpeg& total =
        info.page > 0 ? description.jpeg_pages[info.page - 1] : description.other_jpeg;
    total.images += info.offsets.size();
    total.bytes += info.offsets.size() * info.size;
    total.coded_bytes += stream.coded_bytes;
    total.model = jpeg::model_of(info);
  }
  return description;
}

}  // namespace qcodec
