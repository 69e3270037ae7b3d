#include "imageio/restore/shown_page.h"

#include "imageio/base/samples.h"
#include "imageio/base/shades.h"
#include "imageio/restore/qci_kind.h"
#include "imageio/streams/png/recipe.h"
#include "imageio/streams/png/transparency.h"

namespace qcodec {

void finish_shown_page(const Reader& qci, Page& page) {
  if (!can_restore(qci)) return;
  // A colour page keeps even that, so that RGBA reaches a program as RGBA.
  if (page.is_colour()) drop_opaque_alpha(page);
  const Format format = recorded_format(qci.source());
  if (format == Format::png) png::add_transparency(qci.rest(), page, png::data_offset(qci));
  // Release 1 took every colour map for one of 16 bits.
  if (format == Format::tiff) widen_8_bit_palette(page.info.palette);
}

}  // namespace qcodec
