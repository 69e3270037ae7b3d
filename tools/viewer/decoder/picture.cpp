#include "tools/viewer/decoder/picture.h"

#include <utility>

#include "imageio/base/samples.h"
#include "imageio/base/shades.h"
#include "imageio/base/uncodable.h"

namespace qcodec::viewer {

Picture picture_of(Page page) {
  if (page.info.channels.space == ColourSpace::foreign) throw Uncodable("unknown colours");
  inks_to_light(page);
  make_alpha_plain(page);
  make_min_is_black(page);
  drop_placeholder_resolution(page);
  Picture picture{.form = Picture::Form::rows, .info = page.info};

  const RasterShape& shape = picture.info.shape;
  SampleLayout samples{shape.wide() ? 16 : 8, page.is_colour() ? 3 : 1, page.has_alpha()};
  if (shape.bilevel() && page.planes.size() == 1) samples.bits = 1;
  picture.depth = samples.bits;
  picture.channels = samples.samples();
  picture.notices = page.notices;  // Spreading is no news, as the worker undoes it.

  page.info.is_signed = false;  // Its samples are held with a bias, and so are shades already.
  spread(page, samples.bits);
  const std::size_t row_bytes = samples.row_bytes(shape.width);
  picture.rows.resize(row_bytes * shape.height);
  for (int y = 0; y < shape.height; ++y)
    pack_row(page, samples, {0, y, shape.width}, &picture.rows[y * row_bytes]);
  return picture;
}

}  // namespace qcodec::viewer
