#pragma once

// A stream is a range of the source that is not pels but can be modelled, such as a JPEG. It has
// sections of its own: a header, and then parts that can be decoded apart. What the header's
// description and the parts mean is up to the layer above. See docs/format/streams.md.

#include <cstddef>
#include <cstdint>
#include <vector>

#include "codec/bytes.h"
#include "codec/fields.h"

namespace qcodec {

struct StreamInfo {
  std::vector<std::uint64_t> offsets{};  // In the source, which may repeat its bytes.
  std::uint64_t size = 0;                // At each.
  std::uint32_t page = 0;                // The carried page whose bytes these are, from 1; or 0.
  std::uint64_t pels = 0;                // Of its image, for the limits.
  int samples = 1;                       // Bytes in a pel.
  std::uint8_t model = 0;                // Numbered by the layer above.
  std::size_t parts = 0;
};

// Takes streams one after the other.
class StreamSink {
 public:
  virtual ~StreamSink() = default;

  virtual void begin_stream(const StreamInfo& info, ByteView description) = 0;
  virtual void add_part(ByteView part) = 0;
};

struct StreamHeader {
  std::size_t number = 0;
  StreamInfo info;
  std::size_t leans_back = 0;  // To the stream whose description primes this one's, or 0.
};

struct PartAddress {
  std::size_t stream = 0;
  std::size_t part = 0;
};

inline constexpr std::size_t kMaxPartAddressSize = 10;

// The packed description follows.
template <typename Fields>
void transfer_stream_header(Fields& fields, FieldsOf<Fields, StreamHeader>& header) {
  constexpr std::uint64_t kMostPels = std::uint64_t{1} << 60;
  auto& info = header.info;
  fields.number(header.number, 0, UINT32_MAX, "a stream's number");
  fields.count(info.offsets, UINT32_MAX, "a stream's places");
  for (auto& offset : info.offsets) fields.number(offset, 0, INT64_MAX, "a stream's offset");
  fields.number(info.size, 1, INT64_MAX, "a stream's size");
  fields.number(info.page, 0, UINT32_MAX, "a stream's page");
  fields.number(info.pels, 0, kMostPels, "a stream's pels");
  fields.number(info.samples, 1, 4, "a stream's samples");
  fields.number(info.model, 0, UINT8_MAX, "a stream's model");
  fields.number(info.parts, 0, UINT32_MAX, "a stream's parts");
  fields.number(header.leans_back, 0, header.number, "the stream that another leans on");
}

// The part's bytes follow.
template <typename Fields>
void transfer_part_address(Fields& fields, FieldsOf<Fields, PartAddress>& address) {
  fields.number(address.stream, 0, UINT32_MAX, "a part's stream");
  fields.number(address.part, 0, UINT32_MAX, "a part's number");
}

}  // namespace qcodec
