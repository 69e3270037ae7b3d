#pragma once

// What passes between qcodec and its libjpeg plug-in.

#include <cstddef>
#include <cstdint>

#include "imageio/os/plugin_loader.h"

namespace qcodec::jpeg {

// The functions do not throw.
struct LibjpegCall {
  const std::uint8_t* bytes;
  std::size_t size;
  std::uint32_t width;  // Decoding fails unless libjpeg finds the same.
  std::uint32_t height;
  int components;  // A row holds gray, RGB or CMYK, as the JPEG has it.

  void* caller;
  bool (*take_row)(void* caller, int y, std::uint8_t* row);  // Returns false to stop.
  void (*complain)(void* caller, const char* message);
};

struct Libjpeg {
  static constexpr PluginName kPlugin = {"libjpeg", "qcodec-libjpeg", "qcodec_libjpeg_plugin_1",
                                         "the pels of a JPEG"};

  // Returns false, after complaining, if it cannot give every row.
  bool (*decode)(const LibjpegCall* call);
};

}  // namespace qcodec::jpeg
