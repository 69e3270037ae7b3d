#pragma once

// A JBIG2 stream as PDF embeds it (ITU-T T.88, 7.2 and D.3): segments, with no file header.

#include <cstdint>
#include <vector>

#include "codec/bytes.h"

namespace qcodec::jbig2 {

// The values are the standard's, which has more.
enum class SegmentType : std::uint8_t {
  generic_region = 38,
  lossless_generic_region = 39,
  page_information = 48,
  end_of_page = 49,
  end_of_stripe = 50,
};

struct Segment {
  SegmentType type;
  ByteView data;
  std::uint32_t most_rows = UINT32_MAX;  // Given after a region whose length was not known.

  bool is_generic_region() const {
    return type == SegmentType::generic_region || type == SegmentType::lossless_generic_region;
  }

  // Text, halftones and refinements, which we do not decode.
  bool is_other_region() const { return !is_generic_region() && is_region(); }

 private:
  bool is_region() const;
};

// Those up to the end of the page. Throws Uncodable if one is broken.
std::vector<Segment> read_segments(ByteView stream);

// Appends a segment of page 1 that refers to no other.
void put_segment(Bytes& stream, std::uint32_t number, SegmentType type, ByteView data);

}  // namespace qcodec::jbig2
