#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "container/repair/salvaged_bytes.h"

namespace qcodec {

// A source that is written in any order.
class Patchwork {
 public:
  // `output` is empty. Nothing is placed beyond `most_size`.
  Patchwork(ByteStore& output, std::uint64_t most_size) : output_(output), most_size_(most_size) {}

  // Passes over bytes whose place is taken, even in part.
  void place(std::uint64_t offset, ByteView bytes, bool unverified = false);

  std::size_t patch_count() const { return patches_.size(); }

  // Fills up to `size`, and returns the holes and what is unverified, in order.
  std::vector<LostBytes> finish(std::uint64_t size);

 private:
  struct Patch {
    std::uint64_t end;
    bool unverified;
  };

  ByteStore& output_;
  std::uint64_t most_size_;
  std::map<std::uint64_t, Patch> patches_;  // By offset.
};

}  // namespace qcodec
