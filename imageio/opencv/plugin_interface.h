#pragma once

// What passes between qcodec and its OpenCV plug-in.

#include <cstddef>
#include <cstdint>

#include "imageio/os/plugin_loader.h"

namespace qcodec::plugin {

// Rows without gaps. Channels are interleaved as OpenCV has them: gray, BGR or BGRA.
struct Bitmap {
  int width;
  int height;
  int channels;
  int depth;  // 8 or 16; 0 for samples of any other type.
  const std::uint8_t* samples;
};

struct HeatMap {
  int columns;
  int rows;
  const float* bits_per_pel;  // Of each cell.
  float full_scale;
  const char* caption;
};

// Has `error` if the call failed, or else a bitmap or a file.
struct Reply {
  const char* error;
  Bitmap bitmap;
  const std::uint8_t* file;
  std::size_t file_size;
};

// Each Reply goes back to `release`. A null one means that memory ran out.
struct Functions {
  static constexpr PluginName kPlugin = {"OpenCV", "qcodec-opencv", "qcodec_opencv_plugin_1",
                                         "JPEG 2000, WebP, compressed BMP and heat maps",
                                         "qcodec-opencv"};

  const Reply* (*read)(const std::uint8_t* file, std::size_t size);
  const Reply* (*write)(const Bitmap* bitmap, const char* extension);
  const Reply* (*draw_png)(const HeatMap* map);
  void (*release)(const Reply* reply);
  void (*silence)();
};

}  // namespace qcodec::plugin
