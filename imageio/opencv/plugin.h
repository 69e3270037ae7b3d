#pragma once

// The first of these calls opens the OpenCV plug-in. Without it they throw ErrorKind::unsupported.

#include <memory>
#include <string>

#include "codec/bytes.h"
#include "imageio/opencv/plugin_interface.h"

namespace qcodec::plugin {

// Valid for as long as the pointer is held.
std::shared_ptr<const Bitmap> read_bitmap(ByteView file);

// Losslessly, which is checked by reading the file back.
Bytes write_bitmap(const Bitmap& bitmap, const std::string& extension);

Bytes draw_png(const HeatMap& map);

// Stops OpenCV from printing complaints of its own, by closing std::cerr. That is for a program to
// decide, never a library, and before any other call.
void silence_when_loaded();

}  // namespace qcodec::plugin
