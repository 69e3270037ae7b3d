#include "tools/common/image_folder.h"

#include <algorithm>

#include "imageio/archive/formats.h"
#include "imageio/base/shades.h"
#include "imageio/os/file.h"
#include "models/raster/levels.h"
#include "models/raster/operations.h"

namespace qcodec {

namespace {

Raster as_pnm_holds_it(Raster shades) {
  if (shades.shape().bilevel()) {
    invert(shades.view(), shades.span());
    return shades;
  }
  Levels levels = choose_levels(shades.view());
  if (levels.size() != 2) return shades;
  std::ranges::sort(levels, std::greater());
  Raster bilevel({shades.shape().width, shades.shape().height, 1});
  pack_levels(shades.view(), levels, bilevel.span());
  return bilevel;
}

void load_file(const Path& path, std::vector<NamedRaster>& images) {
  const FileSource file(path);
  const std::unique_ptr<PageSource> pages = open_image(file);
  Workers workers;
  for (std::size_t number = 0; number < pages->page_count(); ++number) {
    std::string name = path.stem();
    if (pages->page_count() > 1) name += (number < 10 ? "-0" : "-") + std::to_string(number);
    images.push_back(
        {name, as_pnm_holds_it(to_shades(pages->page(number, workers), number, "PGM"))});
  }
}

}  // namespace

std::vector<Path> files_in(const Path& path) {
  std::vector<Path> files = {path};
  if (is_directory(path)) files.assign(std::filesystem::directory_iterator(path), {});
  std::ranges::sort(files);
  return files;
}

std::vector<NamedRaster> load_images(const Path& path) {
  std::vector<NamedRaster> images;
  for (const Path& file : files_in(path)) {
    try {
      load_file(file, images);
    } catch (const Error& error) {
      throw error.within(file);
    }
  }
  return images;
}

std::vector<Page> load_rgb_pages(const Path& path) {
  const FileSource file(path);
  const std::unique_ptr<PageSource> source = open_image(file);
  Workers workers;
  std::vector<Page> pages;
  for (std::size_t number = 0; number < source->page_count(); ++number) {
    if (source->info(number).channels != Channels{ColourSpace::rgb}) continue;
    Page page = source->page(number, workers);
    page.info = {
        .shape = page.info.shape, .resolution = {}, .palette = {}, .channels = page.info.channels};
    if (page.is_colour()) pages.push_back(std::move(page));
  }
  return pages;
}

}  // namespace qcodec
