#include "imageio/streams/filters/record.h"

#include <algorithm>

namespace qcodec {

Bytes write_record(const Layers& layers, ByteView data) {
  FieldWriter record;
  transfer_layers(record, layers);
  record.fixed(data, "a record's data");
  return record.take();
}

std::uint64_t stretch_size(ByteView record) {
  FieldReader fields(record);
  Layers layers;
  transfer_layers(fields, layers);
  return layers.empty() ? fields.rest().size() : layers[0].size;
}

Bytes replay_record(ByteView record) {
  FieldReader fields(record);
  Layers layers;
  transfer_layers(fields, layers);
  if (std::ranges::any_of(layers, [](const Layer& layer) { return layer.size > kMaxRecord; }))
    throw_damaged("a stream in the rest is too long");
  return rewrap(layers, {fields.rest().begin(), fields.rest().end()}, kMaxRecord);
}

}  // namespace qcodec
