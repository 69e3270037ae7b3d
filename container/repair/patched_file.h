#pragma once

#include <cstdint>
#include <map>

#include "container/byte_stream.h"

namespace qcodec {

// A file as it would be with some sectors and bytes replaced. The file itself is only read.
class PatchedFile final : public ByteSource {
 public:
  // `scratch` starts empty, and holds the new sectors. Both must outlive this.
  PatchedFile(const ByteSource& file, ByteStore& scratch)
      : file_(file), scratch_(scratch), size_(file.size()) {}

  std::uint64_t size() const override { return size_; }

  // Bytes past the file's own end start as zeros.
  void resize(std::uint64_t size) { size_ = size; }

  void replace_sector(std::uint64_t number, ByteView bytes);

  // Doing this again undoes it.
  void flip(std::uint64_t offset, std::uint8_t bits);

  void overwrite(std::uint64_t offset, ByteView bytes);

 private:
  void read_checked(std::uint64_t offset, ByteSpan destination) const override;

  const ByteSource& file_;
  ByteStore& scratch_;
  std::uint64_t size_;
  std::map<std::uint64_t, std::uint64_t> sectors_;  // Their offsets, here and in the scratch.
  std::map<std::uint64_t, std::uint8_t> flips_;
};

}  // namespace qcodec
