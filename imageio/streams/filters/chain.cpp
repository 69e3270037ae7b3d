#include "imageio/streams/filters/chain.h"

#include "imageio/base/recipe.h"

namespace qcodec {

void Unwrapped::cut_data(std::size_t size) {
  layers.back().tail.assign(data.begin() + static_cast<std::ptrdiff_t>(size), data.end());
  data.resize(size);
}

std::size_t Unwrapped::overhead() const {
  std::size_t size = 0;
  for (const Layer& layer : layers) size += layer.corrections.size() + layer.tail.size();
  return size;
}

Unwrapped unwrap(Bytes stream, std::span<const Filter> filters, std::size_t max_size,
                 Wanted wanted) {
  Unwrapped result{{}, std::move(stream)};
  for (const Filter& filter : filters) {
    FilterTrace trace = undo_filter(filter, result.data, max_size, wanted);
    if (wanted == Wanted::corrections && !result.layers.empty()) result.cut_data(trace.size);
    result.layers.push_back({filter, std::move(trace.corrections), {}, trace.size});
    result.data = std::move(trace.data);
  }
  return result;
}

Bytes rewrap(const Layers& layers, Bytes data, std::uint64_t max_size) {
  for (std::size_t i = layers.size(); i-- > 0;) {
    const Layer& layer = layers[i];
    if (layer.size > max_size) {
      throw over_memory("a stream has " + std::to_string(layer.size) + " bytes");
    }
    append(data, layer.tail);
    data = apply_filter(layer.filter, data, layer.corrections, layer.size);
    if (data.size() != layer.size) throw_damaged("a stream does not fit its filter");
  }
  return data;
}

}  // namespace qcodec
