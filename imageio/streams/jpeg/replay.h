#pragma once

// From an outline and the coded slabs back to a JPEG's bytes.

#include <cstddef>
#include <functional>
#include <vector>

#include "container/byte_stream.h"
#include "container/options.h"
#include "imageio/streams/jpeg/pass.h"

namespace qcodec::jpeg {

// A slab as a file holds it.
struct CodedSlab {
  std::uint32_t checksum = 0;  // Of the bytes that its stretches give.
  ByteView packed_passes;
  ByteView code;
};

Bytes write_coded_slab(const CodedSlab& slab);
CodedSlab read_coded_slab(ByteView bytes);

// Bytes of a JPEG, and where in it they belong.
struct Piece {
  std::uint64_t offset = 0;
  Bytes bytes;
};

// The code of each of the slab's stretches. Throws unless it passes its check.
std::vector<Piece> replay_slab(ByteView coded, const SlabPlace& place, Model model,
                               const DecodingOptions& options);

// Gives a coded slab by its number. It is called from several threads at once.
using SlabSource = std::function<Bytes(std::size_t)>;

void replay(const Outline& outline, const SlabSource& slabs, const DecodingOptions& options,
            ByteSink& output, Workers& workers);

}  // namespace qcodec::jpeg
