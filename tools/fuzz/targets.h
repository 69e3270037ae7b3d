#pragma once

// Each target takes any bytes. It returns whether they were sound enough to go all the way through,
// and throws or crashes only if qcodec is at fault.

#include <stdexcept>
#include <string>

#include "codec/bytes.h"
#include "codec/error.h"
#include "container/options.h"

namespace qcodec::fuzz {

// A .qci, whose sections are given the checksums that fit. The mixing models are a hundred times
// slower than the others, so files that use them have a target of their own.
bool qci(ByteView input);
bool qci_mix(ByteView input);

// A .qci as it is, which must verify if it is repaired, and is salvaged if not.
bool repair(ByteView input);

// A TIFF, PNG or PNM file, which must come back if it is taken.
bool structure(ByteView input);

// A choice of shape, model and coder, and then pels, which must come back.
bool round_trip(ByteView input);
bool round_trip_mix(ByteView input);

// A zlib stream, which must come back if it is taken; and forged corrections.
bool deflate_stream(ByteView input);

// A shape and a fax compression, then any code, which must come back; and forged corrections.
bool fax_strip(ByteView input);

// A JPEG, which must come back however it is cut into slabs; and forged outlines and passes.
bool jpeg_stream(ByteView input);

// A PDF, or one of its streams, which must come back; and forged corrections.
bool pdf(ByteView input);

// Small enough for many runs a second.
inline constexpr Limits kLimits = {.max_page_bytes = 1 << 15, .max_pages = 8};

inline void require(bool condition, const std::string& what) {
  if (!condition) throw std::logic_error(what);
}

// Returns false if `action` is refused with an Error.
template <typename Action>
bool attempt(Action action) {
  try {
    action();
    return true;
  } catch (const Error&) {
    return false;
  }
}

}  // namespace qcodec::fuzz
