#pragma once

// Every image model offers the same three functions, each on one stripe:
//
//   Bytes encode_X(RasterView stripe, const ModelSettings&);
//   void decode_X(ByteView code, RasterSpan stripe, const ModelSettings&);
//   void measure_X(RasterView stripe, const ModelSettings&, CostMap&);
//
// The code holds whatever side information the model needs beyond the stripe's shape and the
// settings. Decoding writes every byte of the stripe, never a sample above its max_sample, and
// throws on code that is cut short or inconsistent. Measuring adds up what encoding would spend.

#include "codec/coder_id.h"
#include "models/vector_target.h"

namespace qcodec {

struct ModelSettings {
  CoderId coder = CoderId::none;
  bool matching = true;                        // Glyph matching, in the one model that has it.
  VectorTarget target = best_vector_target();  // Changes the speed, never the bytes.
};

}  // namespace qcodec
