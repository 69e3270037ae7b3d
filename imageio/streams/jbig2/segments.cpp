#include "imageio/streams/jbig2/segments.h"

#include <algorithm>
#include <array>

#include "imageio/streams/jbig2/big_endian.h"
#include "imageio/streams/jbig2/region.h"

namespace qcodec::jbig2 {

namespace {

constexpr std::size_t kShortestHeader = 11;
constexpr std::size_t kMostSegments = 1 << 16;
constexpr std::uint32_t kUnknownLength = UINT32_MAX;
constexpr unsigned kTypeMask = 0x3F;
constexpr unsigned kLongPageFlag = 0x40;

// 7.2.4 and 7.2.5.
void skip_references(ByteView& stream, std::uint32_t own_number) {
  constexpr std::uint64_t kLongForm = 7;
  const std::uint64_t first = take_number(stream, 1);
  std::uint64_t count = first >> 5;
  if (count == kLongForm) {
    count = (first & 0x1F) << 24 | take_number(stream, 3);
    take_bytes(stream, count / 8 + 1);
  }
  const std::uint64_t wide_size = own_number <= 65536 ? 2 : 4;
  take_bytes(stream, count * (own_number <= 256 ? 1 : wide_size));
}

// 7.2.7: the code ends with two bytes that it cannot hold, and the number of rows follows.
Segment take_region_of_unknown_length(ByteView& stream, SegmentType type) {
  using Marker = std::array<std::uint8_t, 2>;
  ByteView code = stream;
  const Marker marker = take_header(code).mmr ? Marker{0, 0} : Marker{0xFF, 0xAC};
  const auto found = std::search(code.begin(), code.end(), marker.begin(), marker.end());
  const ByteView data = take_bytes(stream, stream.size() - (code.end() - found) + marker.size());
  return {type, data, take_number(stream, 4)};
}

Segment take_segment(ByteView& stream) {
  const std::uint32_t number = take_number(stream, 4);
  const unsigned flags = take_number(stream, 1);
  skip_references(stream, number);
  take_bytes(stream, (flags & kLongPageFlag) != 0 ? 4 : 1);
  const std::uint32_t length = take_number(stream, 4);
  Segment segment{static_cast<SegmentType>(flags & kTypeMask), {}};
  if (length == kUnknownLength && segment.is_generic_region())
    return take_region_of_unknown_length(stream, segment.type);
  segment.data = take_bytes(stream, length);
  return segment;
}

}  // namespace

// 7.3. All the types in this range are regions, but for the pattern dictionary.
bool Segment::is_region() const {
  constexpr int kFirstRegion = 4;
  constexpr int kPatternDictionary = 16;
  const int number = static_cast<int>(type);
  return number >= kFirstRegion && type < SegmentType::page_information &&
         number != kPatternDictionary;
}

std::vector<Segment> read_segments(ByteView stream) {
  constexpr std::array<std::uint8_t, 8> kFileId = {0x97, 'J', 'B', '2', '\r', '\n', 0x1A, '\n'};
  if (stream.size() >= kFileId.size() && std::ranges::equal(stream.first(kFileId.size()), kFileId))
    throw_bad_data("the JBIG2 stream has a file header, which PDF does not allow");
  std::vector<Segment> segments;
  while (stream.size() >= kShortestHeader) {
    if (segments.size() == kMostSegments) throw Uncodable("too many JBIG2 segments");
    segments.push_back(take_segment(stream));
    if (segments.back().type == SegmentType::end_of_page) break;
  }
  return segments;
}

void put_segment(Bytes& stream, std::uint32_t number, SegmentType type, ByteView data) {
  if (data.size() >= kUnknownLength)
    throw Error(ErrorKind::limit, "the page is too large for JBIG2");
  put32(stream, number);
  stream.push_back(static_cast<std::uint8_t>(type));
  stream.push_back(0);  // It refers to no other segment,
  stream.push_back(1);  // and belongs to page 1.
  put32(stream, data.size());
  append(stream, data);
}

}  // namespace qcodec::jbig2
