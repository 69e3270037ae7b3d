// docs/format/pdf.md: layers.
#pragma once

#include "tools/reference/conventions.h"

namespace reference::pdf {

enum class Filter {
  ascii_hex,
  ascii_85,
  run_length,
  lzw,
  late_lzw,
  flate,
  png_predictor,
  tiff_predictor
};

struct Layer {
  Filter filter = Filter::ascii_hex;
  Int colours = 0;
  Int bits = 0;
  Int columns = 0;
  View corrections;
  View tail;
  Int size = 0;
};

// From the outermost to the innermost.
std::vector<Layer> read_layers(Fields& fields, Int largest_size);

Bytes apply_layers(const std::vector<Layer>& layers, View data);

}  // namespace reference::pdf
