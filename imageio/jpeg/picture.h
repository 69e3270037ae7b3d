#pragma once

// A JPEG as a page, for conversion. Restoring needs none of this.

#include <memory>

#include "imageio/base/page_source.h"
#include "imageio/jpeg/parser/markers.h"

namespace qcodec::jpeg {

// With Exif's orientation, and JFIF's resolution or else Exif's.
PageInfo page_info(const ByteSource& file, const Header& header);

// The pels as libjpeg gives them: gray, RGB or CMYK. They are not turned; `info.orientation` is
// Exif's. Throws Uncodable if libjpeg cannot read them.
Page decode_picture(Bytes jpeg, const Limits& limits);

// A whole JPEG that any reader of PDF can show.
struct PlainJpeg final : UndecodedPage {
  static constexpr Format kForm = Format::jpeg;

  Bytes bytes;
  int width = 0;
  int height = 0;
  int components = 1;           // 1, 3 or 4.
  bool is_transformed = false;  // To YCbCr or YCCK.
  bool is_inverted = false;     // 0 is white if it is gray, and full ink if it is CMYK.
  Notices notices;
};

// Null if it is of a kind that not every reader can show.
std::unique_ptr<PlainJpeg> as_plain_jpeg(Bytes jpeg);

}  // namespace qcodec::jpeg
