#include <algorithm>

#include "imageio/streams/deflate/exact.h"
#include "tools/fuzz/targets.h"

namespace qcodec::fuzz {

bool deflate_stream(ByteView input) {
  // Any bytes serve as forged corrections, and as the data that they claim to be for.
  attempt([&] { deflate::rebuild(input, input.first(input.size() / 8)); });

  deflate::Traced traced;
  if (!attempt(
          [&] { traced = deflate::trace(input, kLimits.max_page_bytes, input.size() % 512); })) {
    return false;
  }
  require(std::ranges::equal(deflate::rebuild(traced.data, traced.corrections),
                             input.first(traced.stream_size)),
          "a Deflate stream did not return");

  // Corrections that are nearly right get much further than any others.
  traced.corrections[input.back() % traced.corrections.size()] ^= 1 << input.size() % 8;
  attempt([&] { deflate::rebuild(traced.data, traced.corrections); });
  return true;
}

}  // namespace qcodec::fuzz
