#pragma once

// What a file format provides. archive/formats.cpp lists the formats.

#include <algorithm>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "container/reader.h"
#include "imageio/base/conversion.h"
#include "imageio/base/format.h"
#include "imageio/base/image_file.h"

namespace qcodec {

// A kind of file that pages can be converted to.
struct Target {
  std::string_view extension;
  Format format;

  // To an empty output. Throws if the format cannot hold the samples, naming one that can.
  void (*write)(Conversion& pages, ByteStore& output);

  // Whether a .qci's source, which is of the format, is such a file already. Null if all are.
  bool (*is_source)(const Reader& qci) = nullptr;
};

// A format that is known only so that an error can name it has nothing after `recognise`.
struct SourceFormat {
  Format id;
  std::string_view name;
  bool (*recognise)(ByteView start);

  // The file must outlive the result.
  std::unique_ptr<ImageFile> (*read)(const ByteSource& file, const Limits&) = nullptr;

  // Each page is found by reading the one before, so a carried one needs the whole source.
  bool has_unlisted_pages = false;

  std::string_view caveat{};  // See PageSource.

  std::span<const Target> targets{};  // The first suits any page of this format.
};

// As much of a file as `recognise` is shown.
inline Bytes read_start(const ByteSource& file) {
  constexpr std::uint64_t kSize = 1024 + 16;  // A PDF's header may come that late.
  return file.read(0, std::min(file.size(), kSize));
}

// Whether a file starts with `signature`, in which '?' stands for any byte.
template <std::size_t kSize>
bool starts_with(ByteView start, const char (&signature)[kSize]) {
  const auto agrees = [](char wanted, char found) { return wanted == '?' || wanted == found; };
  return start.size() >= kSize - 1 &&
         std::equal(signature, signature + kSize - 1, start.begin(), agrees);
}

}  // namespace qcodec
