#pragma once

// A bilevel context has up to 16 pels. Those in rows above are known before a row is coded, so they
// are gathered for a whole line at vector speed, and the pel loop adds only those to the left.

#include <array>
#include <cstdint>
#include <vector>

#include "models/vector_target.h"

namespace qcodec {

inline constexpr int kContextBits = 16;
inline constexpr int kMaxLinePels = 8192;

// Unpacked pels are a byte each, 0 or 1, and are handled this many at a time: a buffer of them must
// reach to the end of its last block.
inline constexpr int kPelBlock = 64;

// Pels that all have the same context from above, so that a run among them has just one.
struct Stretch {
  int begin;
  int end;
};

// For each bit of the context, the unpacked pel that gives it at a line's first pel, or null.
using Taps = std::array<const std::uint8_t*, kContextBits>;

class LineContexts {
 public:
  explicit LineContexts(VectorTarget target);

  // Prepares a line of `length` pels, of which only those from `begin` to `end` can see ink. An
  // encoder passes the line's own `pels`, and each stretch is then of one colour; a decoder null.
  void prepare(const Taps& taps, const std::uint8_t* pels, int begin, int end, int length);

  // Valid outside stretches, and at the start of each.
  const std::uint16_t* above() const { return above_.data() + kPelBlock; }

  // In order. The last ends with the line, and may be empty.
  const Stretch* stretches() const { return stretches_.data(); }

  void unpack(const std::uint8_t* packed, int width, std::uint8_t* pels) const {
    kernels_.unpack(packed, width, pels);
  }
  void pack(const std::uint8_t* pels, int width, std::uint8_t* packed) const {
    kernels_.pack(pels, width, packed);
  }

  struct Kernels {
    void (*gather)(const Taps&, int begin, int end, std::uint16_t* above);
    int (*find_edges)(const std::uint16_t* above, const std::uint8_t* pels, int begin, int end,
                      int* edges);
    void (*unpack)(const std::uint8_t* packed, int width, std::uint8_t* pels);
    void (*pack)(const std::uint8_t* pels, int width, std::uint8_t* packed);
  };

 private:
  Kernels kernels_;
  std::vector<std::uint16_t> above_;
  std::vector<int> edges_;
  std::vector<Stretch> stretches_;
};

}  // namespace qcodec
