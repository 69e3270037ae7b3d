#include "container/index.h"

#include <algorithm>

#include "codec/fields.h"
#include "container/section.h"

namespace qcodec {

namespace {

using IndexSize = std::uint32_t;

template <typename Fields>
void transfer(Fields& fields, FieldsOf<Fields, SourceInfo>& source) {
  fields.number(source.format, 0, UINT8_MAX, "source format");
  if (source.format == 0) return;
  fields.number(source.promise, 0, 2, "promise");
  fields.number(source.size, 0, INT64_MAX, "source size");
  fields.fixed(source.sha256, "source hash");
  if (source.promise == Promise::same_image) fields.fixed(source.rest_sha256, "rest hash");
}

template <typename Fields>
void transfer(Fields& fields, FieldsOf<Fields, Index>& index, const Limits& limits) {
  transfer(fields, index.source);
  if constexpr (Fields::kReading) limits.check_pages(next_number(fields, "page count"));
  fields.count(index.page_sizes, UINT32_MAX, "page count");
  for (auto& size : index.page_sizes) fields.number(size, 1, INT64_MAX, "page size");
  fields.number(index.tail_size, 0, INT64_MAX, "tail size");
  fields.number(index.rest_size, 0, INT64_MAX, "rest size");
  if constexpr (Fields::kReading) {
    if (fields.rest().empty()) return;
  } else if (index.version == 1) {
    return;
  }
  fields.number(index.version, 2, UINT8_MAX, "version");
}

Section locate_index(const ByteSource& file) {
  if (file.size() >= kFirstSectionOffset + sizeof(IndexSize)) {
    const std::uint64_t end = file.size() - sizeof(IndexSize);
    const std::uint64_t size =
        load_little_endian<IndexSize>(file.read(end, sizeof(IndexSize)).data());
    if (size <= end - kFirstSectionOffset) {
      const Bytes start = file.read(end - size, std::min(size, kMaxSectionHeaderSize));
      const std::optional<Section> section = parse_section_header(start, end - size, end);
      if (section && section->type == SectionType::index && section->end() == end) return *section;
    }
  }
  throw_damaged("the index is missing: the file is cut short or its end is damaged");
}

}  // namespace

Bytes write_index(const Index& index) {
  FieldWriter fields;
  transfer(fields, index, {});
  Bytes bytes = make_section(SectionType::index, fields.take());
  append_little_endian(bytes, static_cast<IndexSize>(bytes.size()));
  return bytes;
}

Index read_index(const ByteSource& file, const Limits& limits) {
  const Section section = locate_index(file);
  const Bytes payload = read_payload(file, section);
  FieldReader fields(payload);
  Index index;
  transfer(fields, index, limits);
  fields.finish("index");

  std::uint64_t end = kFirstSectionOffset;
  for (const std::uint64_t size : index.page_sizes) end = std::min(end + size, file.size());
  if (end + index.tail_size != section.offset) throw_damaged("the index does not match the file");
  return index;
}

}  // namespace qcodec
