#pragma once

// What passes between qcodec and its libtiff plug-in.

#include <cstddef>
#include <cstdint>

#include "imageio/os/plugin_loader.h"

namespace qcodec::tiff {

struct LibtiffPage {
  std::uint64_t file_size;
  std::uint64_t directory;  // Its offset.
  void* caller;
  bool (*read)(void* caller, std::uint64_t offset, void* bytes, std::size_t size);
  void (*complain)(void* caller, bool is_error, const char* message);
};

struct LibtiffStrip {
  std::uint32_t number;
  std::uint8_t* rows;  // Uncompressed, with 16-bit samples in the CPU's order.
  std::size_t size;    // Becomes 0 if the strip cannot be decoded.
};

// Each returns false, after complaining, if libtiff cannot read the page at all.
struct Libtiff {
  static constexpr PluginName kPlugin = {"libtiff", "qcodec-libtiff", "qcodec_libtiff_plugin_1",
                                         "such pages"};

  bool (*read_strips)(const LibtiffPage* page, LibtiffStrip* strips, std::size_t count);

  // Red in the lowest byte and premultiplied alpha in the highest. The orientation is not applied.
  bool (*read_rgba)(const LibtiffPage* page, std::uint32_t width, std::uint32_t height,
                    std::uint32_t* pels);
};

}  // namespace qcodec::tiff
