#pragma once

#include <string>

namespace qcodec::cli {

inline constexpr const char* kViewerName = "qcodec-viewer.html";

// Copies the viewer that was installed or built with this program.
void write_viewer(const std::string& output, bool replace);

}  // namespace qcodec::cli
