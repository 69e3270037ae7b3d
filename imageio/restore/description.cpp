#include "imageio/restore/description.h"

#include "imageio/restore/legacy/records.h"
#include "imageio/restore/qci_kind.h"
#include "imageio/streams/jpeg/stream.h"

namespace qcodec {

namespace {

Inventory inventory_of(const Reader& qci, QciKind kind) {
  if (kind == QciKind::records) return legacy::RecordRest(qci.rest()).inventory();
  const std::vector<Section> sections = qci.tail_sections(SectionType::inventory);
  if (sections.empty() || !qci.stated_kind()) return {};
  return read_inventory(read_payload(qci.file(), sections.front()));
}

}  // namespace

Description describe_contents(const Reader& qci) {
  const QciKind kind = kind_of(qci);
  Description description{qci.source(), kind == QciKind::stored, {}};
  description.protection = qci.protection();
  description.source.promise = promise_of(qci.source());
  if (recorded_format(qci.source()) == Format::pdf) description.document_pages = 0;
  for (std::size_t i = 0; i < qci.page_count(); ++i) description.pages.push_back(qci.summary(i));
  for (const StreamSummary& stream : qci.streams().list()) {
    const StreamInfo& info = stream.info;
    CodedJpeg& total =
        info.page > 0 ? description.jpeg_pages[info.page - 1] : description.other_jpeg;
    total.images += info.offsets.size();
    total.bytes += info.offsets.size() * info.size;
    total.coded_bytes += stream.coded_bytes;
    total.model = jpeg::model_of(info);
  }
  Inventory inventory = inventory_of(qci, kind);
  description.carried = std::move(inventory.carried);
  if (inventory.document_pages > 0) description.document_pages = inventory.document_pages;
  return description;
}

}  // namespace qcodec
