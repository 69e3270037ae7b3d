#include "tools/viewer/decoder/carried_pages.h"

#include <algorithm>

#include "container/repair/succeeds.h"
#include "imageio/base/uncodable.h"
#include "imageio/pnm/image.h"
#include "imageio/tiff/page.h"
#include "tools/viewer/decoder/tiff_jpeg.h"

namespace qcodec::viewer {

namespace {

Picture read_tiff_page(const ByteSource& file, const tiff::Directory& directory, tiff::Slice slice,
                       const Limits& limits) {
  const tiff::PageEntry page = tiff::interpret(directory, slice, file.size(), limits);
  if (total_size(page.strips) > 16 * file.size()) throw Uncodable("strips that overlap");
  if (page.route == tiff::Route::own) return picture_of(read_strips(file, page, limits));
  if (!has_jpeg(directory)) throw Uncodable(page.obstacle);
  return jpeg_picture(file, directory, page, limits);
}

// As in the program, a directory that is broken gives no page.
std::vector<CarriedPage> find_tiff_pages(const ByteSource& file, const Limits& limits) {
  const tiff::Header header = tiff::read_header(file);
  const tiff::Chain chain = tiff::find_directories(file, header, limits);
  std::vector<CarriedPage> pages;
  for (const std::uint64_t offset : chain.offsets) {
    tiff::Slice slice{0, chain.offsets.size() == 1};
    std::uint64_t slices = 0;
    succeeds([&] {
      slices = tiff::interpret({file, header.dialect, offset}, slice, file.size(), limits).slices;
    });
    limits.check_pages(pages.size() + slices);
    for (; slice.number < slices; ++slice.number) {
      pages.emplace_back([&file, limits, header, offset, slice] {
        return read_tiff_page(file, {file, header.dialect, offset}, slice, limits);
      });
    }
  }
  return pages;
}

std::vector<CarriedPage> find_pnm_pages(const ByteSource& file, const Limits& limits) {
  std::vector<CarriedPage> pages;
  for (std::optional<std::uint64_t> offset = 0; offset;) {
    limits.check_pages(pages.size() + 1);
    const pnm::Image image = pnm::read_image(file, *offset, limits);
    pages.emplace_back([&file, limits, image] {
      if (image.samples > 4) throw Uncodable(std::to_string(image.samples) + " samples a pel");
      return picture_of(read_strips(file, image.source_page(), limits));
    });
    offset = pnm::find_image(file, image.raster.end());
  }
  return pages;
}

}  // namespace

std::vector<CarriedPage> find_pages(const ByteSource& source, const Limits& limits) {
  const Bytes start = source.read(0, std::min<std::uint64_t>(source.size(), 16));
  if (pnm::recognise(start)) return find_pnm_pages(source, limits);
  for (const auto* signature : {"II*\0", "MM\0*", "II+\0", "MM\0+"}) {
    if (start.size() > 4 && std::equal(signature, signature + 4, start.begin()))
      return find_tiff_pages(source, limits);
  }
  return {};
}

}  // namespace qcodec::viewer
