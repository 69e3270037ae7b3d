#pragma once

// A stripe's code: the coder's string and the plain bits, cut into as many parts each and taken in
// turn. So a row's bytes lie near each other, and damage leaves the rows before it readable.

#include "codec/bytes.h"

namespace qcodec::edges {

struct CodeStrings {
  Bytes coded;
  Bytes plain;
};

Bytes interleave(ByteView coded, ByteView plain);
CodeStrings separate(ByteView code);

}  // namespace qcodec::edges
