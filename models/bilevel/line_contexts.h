#pragma once

// A bilevel context has up to 16 pels. Those in rows above are known before a row is coded, so they
// are gathered for a whole line at vector speed. An encoder knows those to the left as well; a
// decoder adds them as it goes.

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>

#include "models/cpu/vector_target.h"

namespace qcodec {

inline constexpr int kContextBits = 16;

// Unpacked pels are a byte each, 0 or 1, and are handled this many at a time: a buffer of them must
// reach to the end of its last block.
inline constexpr int kPelBlock = 64;

// A row is cut into lines, so that one word has a bit for each block of a line, the first lowest.
using BlockSet = std::uint64_t;
inline constexpr int kMaxLinePels = 64 * kPelBlock;

// Calls `visit(x, length)` for each line of a row.
template <typename Visit>
void for_each_line(int width, Visit visit, int longest = kMaxLinePels) {
  for (int x = 0; x < width; x += longest) visit(x, std::min(width - x, longest));
}

// Pels that all have the same gathered context, so that a run among them has just one.
struct Stretch {
  int begin;
  int end;
};

// Where a line's contexts come from.
struct Taps {
  // For each bit of the context, the unpacked pel that gives it at the line's start, or null.
  std::array<const std::uint8_t*, kContextBits> pels{};

  // Where the `gate` bits agree, the `gated` bits take their value too.
  unsigned gate = 0;
  unsigned gated = 0;
};

class LineContexts {
 public:
  explicit LineContexts(VectorTarget target);

  // Prepares a line of `length` pels. Every context is 0 outside the `live` blocks, and for a few
  // pels before each gap in them. An encoder passes the line's own `pels`, and each stretch is then
  // of one colour; a decoder passes null.
  void prepare(const Taps& taps, const std::uint8_t* pels, BlockSet live, int length);

  // Valid outside stretches, and at the start of each.
  const std::uint16_t* contexts() const { return storage_->contexts.data() + kPelBlock; }

  // In order. The last ends with the line, and may be empty.
  const Stretch* stretches() const { return storage_->stretches.data(); }

  VectorTarget target() const { return target_; }

  // Each converts a line, and returns which of its blocks have ink. The unpacked pels after the
  // last are zeros, to the end of its block.
  BlockSet unpack(const std::uint8_t* packed, int length, std::uint8_t* pels) const {
    return kernels_.unpack(packed, length, pels);
  }
  BlockSet pack(const std::uint8_t* pels, int length, std::uint8_t* packed) const {
    return kernels_.pack(pels, length, packed);
  }

  struct Kernels {
    void (*gather)(const Taps&, BlockSet live, std::uint16_t* contexts);
    int (*find_edges)(const std::uint16_t* contexts, const std::uint8_t* pels, BlockSet live,
                      int* edges);
    BlockSet (*unpack)(const std::uint8_t* packed, int length, std::uint8_t* pels);
    BlockSet (*pack)(const std::uint8_t* pels, int length, std::uint8_t* packed);
  };

 private:
  struct Storage {
    static constexpr int kMaxEdges = kMaxLinePels / 4 + 8;

    alignas(kPelBlock) std::array<std::uint16_t, kMaxLinePels + 2 * kPelBlock> contexts;
    std::array<int, kMaxEdges> edges;
    std::array<Stretch, kMaxEdges / 2> stretches;
  };

  VectorTarget target_;
  Kernels kernels_;
  std::unique_ptr<Storage> storage_ = std::make_unique<Storage>();
};

}  // namespace qcodec
