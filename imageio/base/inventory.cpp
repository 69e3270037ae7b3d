#include "imageio/base/inventory.h"

#include "codec/fields.h"
#include "imageio/base/printable.h"

namespace qcodec {

namespace {

template <typename Fields>
void transfer_inventory(Fields& fields, FieldsOf<Fields, Inventory>& inventory) {
  constexpr std::size_t kMostItems = 64;
  fields.count(inventory.carried, kMostItems, "the length of an inventory");
  for (auto& item : inventory.carried) {
    Bytes words(item.what.begin(), item.what.end());
    fields.sized(words, "an inventory's words");
    if constexpr (Fields::kReading) item.what = printable(std::string(words.begin(), words.end()));
    fields.number(item.bytes, 0, INT64_MAX, "an inventory's count");
  }
  if constexpr (Fields::kReading) {
    if (fields.rest().empty()) return;  // Format 2 ends here.
  }
  fields.number(inventory.document_pages, 0, UINT32_MAX, "a document's count of pages");
}

}  // namespace

Bytes write_inventory(const Inventory& inventory) {
  FieldWriter fields;
  transfer_inventory(fields, inventory);
  return fields.take();
}

Inventory read_inventory(ByteView bytes) {
  FieldReader fields(bytes);
  Inventory inventory;
  transfer_inventory(fields, inventory);
  fields.finish("an inventory");
  return inventory;
}

}  // namespace qcodec
