#include "imageio/base/image_file.h"

#include "imageio/base/format.h"
#include "imageio/base/uncodable.h"

namespace qcodec {

Page ImageFile::page(std::size_t number, Workers& /*workers*/) const {
  try {
    return read(number);
  } catch (const Uncodable& obstacle) {
    throw_carried(number, obstacle.what(), format(), obstacle.kind());
  }
}

std::unique_ptr<ImageFile> open_image_file(const ByteSource& file, const Limits& limits) {
  switch (sniff(file)) {
    case Format::tiff:
      return open_tiff(file, limits);
    case Format::png:
      return open_png(file, limits);
    case Format::pnm:
      return open_pnm(file, limits);
    default:
      throw_wrong_format(file, "a TIFF, PNG or PNM image");
  }
}

std::unique_ptr<PageSource> open_image(const ByteSource& file, const Limits& limits) {
  return open_image_file(file, limits);
}

void throw_carried(std::size_t number, const std::string& reason, Format format, ErrorKind kind) {
  throw Uncodable(page_name(number) + " is carried as bytes (" + reason + "), so only " +
                      std::string(name(format)) + " can hold it",
                  kind);
}

}  // namespace qcodec
