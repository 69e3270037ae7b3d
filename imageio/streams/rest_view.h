#pragma once

#include <cstdint>
#include <vector>

#include "container/byte_stream.h"
#include "container/reader.h"
#include "imageio/base/extent.h"

namespace qcodec {

// The file that a .qci was made from, with zeros in place of the strips whose pels were coded.
class RestView final : public ByteSource {
 public:
  explicit RestView(const Reader& reader);
  RestView(const ByteSource& rest, std::vector<Extent> coded, std::uint64_t size);

  std::uint64_t size() const override { return size_; }

 private:
  void read_checked(std::uint64_t offset, ByteSpan destination) const override;

  const ByteSource& rest_;
  std::uint64_t size_;
  std::vector<Extent> places_;               // Where the rest of the source belongs, in order.
  std::vector<std::uint64_t> rest_offsets_;  // For each place.
};

}  // namespace qcodec
