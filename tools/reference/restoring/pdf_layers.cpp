#include "tools/reference/restoring/pdf_layers.h"

#include "tools/reference/deflate/deflate.h"
#include "tools/reference/deflate/row_filters.h"
#include "tools/reference/restoring/compressions.h"

namespace reference::pdf {
namespace {

Bytes hex_symbols(View bytes, Int style) {
  const std::string_view digits = style == 0 ? "0123456789ABCDEF" : "0123456789abcdef";
  Bytes symbols;
  for (const int byte : bytes) {
    symbols.push_back(digits[byte / 16]);
    symbols.push_back(digits[byte % 16]);
  }
  return symbols;
}

Bytes base_85_symbols(View bytes, Int style) {
  Bytes symbols;
  for (Fields input(bytes); !input.empty();) {
    const Int n = min(std::ssize(input.left()), 4);
    const Int group = input.high_first(n) << (8 * (4 - n));
    if (style == 0 && n == 4 && group == 0) {
      symbols.push_back('z');
      continue;
    }
    Int place = 85 * 85 * 85 * 85;
    for (Int i = 0; i <= n; ++i, place /= 85) symbols.push_back(33 + group / place % 85);
  }
  return symbols;
}

Bytes write_ascii(const Layer& layer, View bytes) {
  const bool is_hex = layer.filter == Filter::ascii_hex;
  Fields corrections(layer.corrections);
  const Int style = corrections.number(0, 1, "a filter's style");
  const Bytes symbols = is_hex ? hex_symbols(bytes, style) : base_85_symbols(bytes, style);
  Fields input(symbols);
  Bytes code;
  while (!corrections.empty()) {
    const Int count = corrections.number(1, kSizeLimit, "a count of lines");
    const Int length = corrections.number();
    const View space = corrections.string();
    require(!space.empty(), "a filter's space is empty");
    limit_size(std::ssize(code) + count * std::ssize(space), "a stream");
    for (Int i = 0; i < count; ++i) {
      append(code, input.bytes(length));
      append(code, space);
    }
  }
  append(code, input.left());
  append_text(code, is_hex ? ">" : "~>");
  return code;
}

Bytes write_predicted(const Layer& layer, View bytes) {
  const Int samples = layer.colours * layer.columns;
  const Int row_size = ceil_div(samples * layer.bits, 8);
  Fields input(bytes);
  Rows rows;
  while (std::ssize(input.left()) >= row_size) append(rows.emplace_back(), input.bytes(row_size));

  if (layer.filter == Filter::tiff_predictor) {
    require(layer.corrections.empty(), "a TIFF predictor has corrections");
    for (Bytes& row : rows) row = differenced(row, samples, layer.bits, layer.colours);
    Bytes code = joined(rows);
    append(code, input.left());
    return code;
  }
  require(input.empty(), "a PNG predictor's bytes are not whole rows");
  if (rows.empty()) return {};
  RowFilters filters(layer.corrections, ceil_div(layer.colours * layer.bits, 8));
  Bytes code = filters.filter_pass(rows);
  filters.finish();
  return code;
}

Bytes encode(const Layer& layer, const Bytes& bytes) {
  switch (layer.filter) {
    case Filter::ascii_hex:
    case Filter::ascii_85:
      return write_ascii(layer, bytes);
    case Filter::run_length: {
      if (bytes.empty()) return {};
      Bytes code = write_packbits({bytes}, layer.corrections);
      code.push_back(128);
      return code;
    }
    case Filter::lzw:
    case Filter::late_lzw:
      if (bytes.empty()) return {};
      return write_lzw(bytes, layer.corrections,
                       layer.filter == Filter::lzw ? LzwWidths::early : LzwWidths::late);
    case Filter::flate:
      return write_zlib_stream(bytes, layer.corrections);
    default:
      return write_predicted(layer, bytes);
  }
}

}  // namespace

std::vector<Layer> read_layers(Fields& fields, Int largest_size) {
  std::vector<Layer> layers(fields.number(0, 8, "a count of layers"));
  for (Layer& layer : layers) {
    layer.filter = static_cast<Filter>(fields.number(0, 7, "a layer's filter"));
    if (layer.filter >= Filter::png_predictor) {
      layer.colours = fields.number(1, 32, "a predictor's colours");
      layer.bits = fields.number(1, 16, "a predictor's bits");
      require(16 % layer.bits == 0, "a predictor's bits are no power of 2");
      layer.columns = fields.number(1, two_to(24), "a predictor's columns");
    }
    layer.corrections = fields.string();
    layer.tail = fields.string();
    layer.size = fields.number(0, largest_size, "a layer's size");
  }
  return layers;
}

Bytes apply_layers(const std::vector<Layer>& layers, View data) {
  Bytes bytes(data.begin(), data.end());
  for (Int i = std::ssize(layers) - 1; i >= 0; --i) {
    append(bytes, layers[i].tail);
    bytes = encode(layers[i], bytes);
    keep_first(bytes, layers[i].size);
  }
  return bytes;
}

}  // namespace reference::pdf
