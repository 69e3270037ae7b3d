#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "container/reader.h"
#include "imageio/base/format.h"

namespace qcodec {

// A coded page and its recipe, from a sound file or a damaged one.
struct PageCode {
  PageInfo info;
  Bytes recipe;
  Limits limits;
  Format format = Format::bytes;  // Of the source.
  std::uint64_t source_size = 0;
  std::function<Page(Workers&)> decode;
  std::function<std::vector<ChangeRows>(Workers&)> decode_changes{};  // May be null.
  std::function<const ByteSource&()> rest{};                          // Likewise.
};

}  // namespace qcodec
