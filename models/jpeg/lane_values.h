#pragma once

// Codes values with `lanes`: sixteen at a time, by tables that are fitted to the slab.

#include <cstddef>
#include <memory>

#include "codec/bytes.h"
#include "models/cpu/vector_target.h"
#include "models/jpeg/value_coder.h"

namespace qcodec::jpeg {

// `rows` bounds how many rows of ends and of values are to come.
std::unique_ptr<ValueEncoder> make_lane_encoder(std::size_t rows, VectorTarget target);
std::unique_ptr<ValueDecoder> make_lane_decoder(ByteView code, VectorTarget target);

}  // namespace qcodec::jpeg
