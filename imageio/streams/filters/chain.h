#pragma once

// A stream under several filters, taken apart and put together again.

#include <bit>
#include <span>
#include <vector>

#include "codec/fields.h"
#include "imageio/streams/filters/filter.h"

namespace qcodec {

inline constexpr std::size_t kMaxLayers = 8;

// A filter's input is what the layer within it gives, and then `tail`.
struct Layer {
  Filter filter;
  Bytes corrections;
  Bytes tail;
  std::uint64_t size = 0;  // Of what it gives.
};

using Layers = std::vector<Layer>;  // Outermost first.

struct Unwrapped {
  Layers layers;
  Bytes data;

  // Leaves all but the data's first `size` bytes to the innermost layer. There must be one.
  void cut_data(std::size_t size);

  // The bytes that it takes besides the data.
  std::size_t overhead() const;
};

// Undoes at most kMaxLayers filters. Throws Uncodable as `undo_filter` does.
Unwrapped unwrap(Bytes stream, std::span<const Filter> filters, std::size_t max_size,
                 Wanted wanted);

// The stream's first `layers[0].size` bytes. No layer may give more than `max_size`.
Bytes rewrap(const Layers& layers, Bytes data, std::uint64_t max_size);

template <typename Fields>
void transfer_layers(Fields& fields, FieldsOf<Fields, Layers>& layers) {
  fields.count(layers, kMaxLayers, "the number of filters");
  for (auto& layer : layers) {
    auto& filter = layer.filter;
    fields.number(filter.kind, 0, UINT8_MAX, "a filter");
    if (!is_known(filter.kind))
      throw_too_new("filter " + std::to_string(static_cast<int>(filter.kind)));
    if (filter.is_predictor()) {
      fields.number(filter.colours, 1, Filter::kMaxColours, "a predictor's colours");
      fields.number(filter.bits, 1, 16, "a predictor's sample size");
      fields.number(filter.columns, 1, Filter::kMaxColumns, "a predictor's columns");
      if (!std::has_single_bit(static_cast<unsigned>(filter.bits)))
        throw_damaged("a predictor's sample size is no power of two");
    }
    fields.sized(layer.corrections, "a filter's corrections");
    fields.sized(layer.tail, "a filter's tail");
    fields.number(layer.size, 0, INT64_MAX, "a filter's size");
  }
}

}  // namespace qcodec
