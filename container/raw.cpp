#include "container/raw.h"

#include "codec/error.h"
#include "container/model_table.h"
#include "models/bilevel/seven_pel.h"

namespace qcodec {

Bytes encode_raw(RasterView page, CoderId coder) {
  check_requested_pair(ModelId::seven_pel, coder);
  if (!page.bilevel()) {
    throw Error(ErrorKind::invalid_argument, "a raw code string can hold only a bilevel page");
  }
  return encode_seven_pel_as_in_paper(page, coder);
}

Raster decode_raw(ByteView code, int width, int height, CoderId coder) {
  check_requested_pair(ModelId::seven_pel, coder);
  if (std::min(width, height) < 1 || std::max(width, height) > RasterShape::kMaxSide) {
    throw Error(ErrorKind::invalid_argument, "a page's sides must be from 1 to 2^30");
  }
  Raster page({width, height, 1});
  decode_seven_pel(code, page.span(), {coder});
  return page;
}

}  // namespace qcodec
