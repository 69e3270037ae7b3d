#include "imageio/streams/jbig2.h"

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "codec/mq_coder.h"
#include "models/bilevel/row_window.h"

namespace qcodec {
namespace {

enum class SegmentType : std::uint8_t { lossless_generic_region = 39, page_information = 48 };

// Template 0. Its four adaptive pels come first, in their nominal places, for which readers have
// fast paths. Contexts all start alike, so it does not matter that ours are numbered otherwise.
constexpr std::size_t kAdaptivePels = 4;
// clang-format off
constexpr std::array<PelOffset, kContextBits> kPels = {{
    {3, 1}, {-3, 1}, {2, 2}, {-2, 2},
    {-1, 2}, {0, 2}, {1, 2},
    {-2, 1}, {-1, 1}, {0, 1}, {1, 1}, {2, 1},
    {-4, 0}, {-3, 0}, {-2, 0}, {-1, 0},
}};
// clang-format on

void put32(Bytes& bytes, std::size_t value) {
  for (int shift = 24; shift >= 0; shift -= 8) bytes.push_back(value >> shift & 0xFF);
}

// Both segments start with the size, and then two numbers that are 0 here: the page's resolution,
// which PDF has no use for, or the region's place.
Bytes size_fields(const RasterShape& shape) {
  Bytes fields;
  for (const int value : {shape.width, shape.height, 0, 0}) put32(fields, value);
  return fields;
}

// 7.4.8.
Bytes page_information(const RasterShape& shape) {
  constexpr std::uint8_t kLossless = 1;
  Bytes data = size_fields(shape);
  data.insert(data.end(), {kLossless, 0, 0});  // The zeros say that there are no stripes.
  return data;
}

// 7.4.6.
Bytes generic_region(RasterView page) {
  Bytes data = size_fields(page);
  data.push_back(0);  // Combined with the white page by OR.
  data.push_back(0);  // Arithmetic coding, template 0, no typical prediction.
  for (const PelOffset& pel : std::span(kPels).first(kAdaptivePels)) {
    data.push_back(static_cast<std::uint8_t>(pel.right));
    data.push_back(static_cast<std::uint8_t>(-pel.up));
  }
  MqEncoder encoder;
  std::vector<MqState> states(std::size_t{1} << kContextBits);
  RowWindow window(page, make_template(kPels), best_vector_target());
  for (int y = 0; y < page.height; ++y) window.code_row(encoder, states.data(), page);
  append(data, encoder.finish());
  return data;
}

// 7.2.
void put_segment(Bytes& stream, std::size_t number, SegmentType type, ByteView data) {
  if (data.size() >= UINT32_MAX) throw Error(ErrorKind::limit, "the page is too large for JBIG2");
  put32(stream, number);
  stream.push_back(static_cast<std::uint8_t>(type));
  stream.push_back(0);  // It refers to no other segment,
  stream.push_back(1);  // and belongs to page 1.
  put32(stream, data.size());
  append(stream, data);
}

}  // namespace

Bytes encode_jbig2(RasterView page) {
  Bytes stream;
  put_segment(stream, 0, SegmentType::page_information, page_information(page));
  put_segment(stream, 1, SegmentType::lossless_generic_region, generic_region(page));
  return stream;
}

}  // namespace qcodec
