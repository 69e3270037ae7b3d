#include "imageio/streams/filters/bundle.h"

#include <algorithm>

#include "container/repair/succeeds.h"

namespace qcodec {

namespace {

constexpr std::uint64_t kMaxUnpackedBundle = 2 * kMaxRecord;

template <typename Fields>
void transfer_span(Fields& fields, FieldsOf<Fields, Extent>& span) {
  fields.number(span.offset, 0, INT64_MAX, "a bundle's offset");
  fields.number(span.size, 1, INT64_MAX - span.offset, "a bundle's span");
}

// Adds to `records` as it goes, so that they are there if it throws.
void parse_records(ByteView unpacked, Extent span, std::vector<PlacedRecord>& records) {
  FieldReader fields(unpacked);
  std::uint64_t given = 0;
  for (std::uint64_t position = span.offset; position < span.end();) {
    std::uint64_t gap = 0;
    Bytes record;
    fields.number(gap, 0, span.end() - position, "a record's gap");
    fields.sized(record, "a record");
    const Extent extent{position + gap, stretch_size(record)};
    given += extent.size;
    if (extent.size == 0 || !extent.within(span.end()) || given > kMaxRecord)
      throw_damaged("a record does not fit its bundle");
    records.push_back({extent, std::move(record)});
    position = extent.end();
  }
  fields.finish("a bundle");
}

}  // namespace

Bytes make_bundle(const std::vector<PlacedRecord>& records, const Packing& packing) {
  const std::uint64_t start = records.front().extent.offset;
  FieldWriter unpacked;
  std::uint64_t position = start;
  for (const auto& [extent, record] : records) {
    unpacked.number(extent.offset - position, 0, INT64_MAX, "a record's gap");
    unpacked.sized(record, "a record");
    position = extent.end();
  }
  FieldWriter head;
  transfer_span(head, {start, position - start});
  return make_section(SectionType::bundle, head.take(), pack_bytes(unpacked.take(), packing));
}

Extent span_of_bundle(const ByteSource& file, const Section& section) {
  constexpr std::uint64_t kLongestSpan = 20;
  const Bytes head =
      file.read(section.payload_offset, std::min(section.payload_size, kLongestSpan));
  FieldReader fields(head);
  Extent span;
  transfer_span(fields, span);
  return span;
}

std::vector<PlacedRecord> read_bundle(ByteView payload) {
  FieldReader fields(payload);
  Extent span;
  transfer_span(fields, span);
  std::vector<PlacedRecord> records;
  parse_records(unpack_bytes(fields.rest(), kMaxUnpackedBundle), span, records);
  return records;
}

std::vector<PlacedRecord> read_damaged_bundle(ByteView payload) {
  std::vector<PlacedRecord> records;
  succeeds([&] {
    FieldReader fields(payload);
    Extent span;
    transfer_span(fields, span);
    parse_records(unpack_what_is_left(fields.rest(), kMaxUnpackedBundle), span, records);
  });
  return records;
}

}  // namespace qcodec
