#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "models/raster.h"

namespace qcodec {

struct NamedRaster {
  std::string name;  // The file's stem, and the page's number from 00 if it has several.
  Raster raster;
};

// Every page of a file, or of a folder's files in the order of their names, as a PBM or PGM would
// hold it. A page of two shades is bilevel, with the darker set.
std::vector<NamedRaster> load_images(const std::filesystem::path& path);

}  // namespace qcodec
