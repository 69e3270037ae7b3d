#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>

#include "container/byte_stream.h"
#include "imageio/base/extent.h"

namespace qcodec::jpeg {

// A moving view of an extent of a file, so that a JPEG of any size takes little memory. Offsets
// are the file's.
class Window {
 public:
  // So many bytes on either side of a view may be read too. Before the extent they are 0. After it
  // they are 0xFF, which stops a reader of code.
  static constexpr std::size_t kMargin = 32;

  Window(const ByteSource& file, Extent extent) : file_(file), extent_(extent) {}

  std::uint64_t end() const { return extent_.end(); }

  // The bytes from `offset`, which lies in the extent or at its end: `least` or more, if there are
  // so many. Earlier views may become invalid.
  ByteView from(std::uint64_t offset, std::size_t least) {
    const std::uint64_t wanted_end = std::min(offset + least, end());
    if (buffer_.empty() || offset < held_.offset || wanted_end > held_.end()) load(offset, least);
    return ByteView(buffer_).subspan(kMargin + (offset - held_.offset), held_.end() - offset);
  }

  // For a pointer into the latest view or its margins.
  std::uint64_t offset_of(const std::uint8_t* byte) const {
    return held_.offset + (byte - &buffer_[kMargin]);
  }

  // The offset of the next 0xFF that is followed by a byte which passes `test`, or the end.
  template <typename Test>
  std::uint64_t find_marker(std::uint64_t offset, Test test) {
    while (offset + 1 < end()) {
      const ByteView view = from(offset, 2);
      const std::uint8_t* const last = &view.back();
      for (const std::uint8_t* at = view.data(); at < last; ++at) {
        at = static_cast<const std::uint8_t*>(std::memchr(at, 0xFF, last - at));
        if (at == nullptr) break;
        if (test(at[1])) return offset_of(at);
      }
      offset = offset_of(last);
    }
    return end();
  }

 private:
  // Views grow, as some readers want only a header.
  void load(std::uint64_t offset, std::size_t least) {
    const std::size_t usual = std::clamp<std::size_t>(4 * held_.size, 1 << 12, 1 << 17);
    held_ = {offset, std::min<std::uint64_t>(std::max(usual, 2 * least), end() - offset)};
    const std::size_t before = std::min<std::uint64_t>(kMargin, offset - extent_.offset);
    buffer_.resize(held_.size + 2 * kMargin);
    std::fill_n(buffer_.begin(), kMargin, 0);
    std::fill_n(buffer_.end() - kMargin, kMargin, 0xFF);
    file_.read(offset - before, ByteSpan(buffer_).subspan(kMargin - before, before + held_.size));
  }

  const ByteSource& file_;
  Extent extent_;
  Extent held_;
  Bytes buffer_;
};

}  // namespace qcodec::jpeg
