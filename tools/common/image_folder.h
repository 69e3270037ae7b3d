#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "container/page.h"

namespace qcodec {

struct NamedRaster {
  std::string name;  // The file's stem, and the page's number from 00 if it has several.
  Raster raster;
};

// The files of a folder in the order of their names, or else the file itself.
std::vector<std::filesystem::path> files_in(const std::filesystem::path& path);

// Every page of a file, or of a folder's files, as a PBM or PGM would hold it. A page of two shades
// is bilevel, with the darker set.
std::vector<NamedRaster> load_images(const std::filesystem::path& path);

// Those of a file's pages that are in colour, as plain RGB.
std::vector<Page> load_rgb_pages(const std::filesystem::path& path);

}  // namespace qcodec
