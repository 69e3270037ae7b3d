#pragma once

// Codes values one decision at a time with the range coder. The network's distribution gives each
// decision's odds, and a mixer corrects them by what the slab has shown so far.

#include <memory>

#include "codec/bytes.h"
#include "models/jpeg/value_coder.h"

namespace qcodec::jpeg {

std::unique_ptr<ValueEncoder> make_mixing_encoder();
std::unique_ptr<ValueDecoder> make_mixing_decoder(ByteView code);

}  // namespace qcodec::jpeg
