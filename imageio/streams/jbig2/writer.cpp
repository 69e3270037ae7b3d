#include "imageio/streams/jbig2/writer.h"

#include "imageio/streams/jbig2/big_endian.h"
#include "imageio/streams/jbig2/region.h"
#include "imageio/streams/jbig2/segments.h"

namespace qcodec {

namespace {

// 7.4.8.
Bytes page_information(const RasterShape& shape) {
  constexpr int kNoResolution = 0;  // PDF has no use for it.
  constexpr std::uint8_t kLossless = 1;
  Bytes data;
  for (const int value : {shape.width, shape.height, kNoResolution, kNoResolution})
    jbig2::put32(data, value);
  data.insert(data.end(), {kLossless, 0, 0});  // The zeros say that there are no stripes.
  return data;
}

}  // namespace

Bytes encode_jbig2(RasterView page) {
  using jbig2::SegmentType;
  // Template 0 with its adaptive pels in their nominal places, for which readers have fast paths.
  const jbig2::RegionHeader header{page.shape()};
  Bytes region = write_header(header);
  append(region, encode_region(header, page));

  Bytes stream;
  put_segment(stream, 0, SegmentType::page_information, page_information(page));
  put_segment(stream, 1, SegmentType::lossless_generic_region, region);
  return stream;
}

}  // namespace qcodec
