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
  } else if (index.version == FormatVersion::release1) {
    return;
  }
  fields.number(index.version, version_byte(FormatVersion::release2), UINT8_MAX, "version");
  if (index.version < FormatVersion::release3) return;
  QciKind kind = index.kind.value_or(QciKind::pels);
  fields.number(kind, 0, static_cast<int>(QciKind::parts), "the file's kind");
  if constexpr (Fields::kReading) index.kind = kind;
}

// The section that starts `size` bytes before `end`, if it ends there.
std::optional<Section> section_before(const ByteSource& file, std::uint64_t end,
                                      std::uint64_t size) {
  if (end < kFirstSectionOffset + size) return std::nullopt;
  const std::optional<Section> section = section_at(file, end - size, end);
  return section && section->end() == end ? section : std::nullopt;
}

}  // namespace

IndexPlace locate_index(const ByteSource& file) {
  std::optional<Section> section;
  if (file.size() >= sizeof(IndexSize)) {
    const std::uint64_t end = file.size() - sizeof(IndexSize);
    const Bytes size = file.read(end, sizeof(IndexSize));
    section = section_before(file, end, load_little_endian<IndexSize>(size.data()));
  }
  const auto protection = section ? read_description(file, section->offset) : std::nullopt;
  if (protection && protection->file_size() == file.size()) {
    section = section_before(file, protection->index_end, protection->index_size);
  }
  if (!section || section->type != SectionType::index) {
    throw_damaged("the index is missing: the file is cut short or its end is damaged");
  }
  return {*section, protection};
}

Bytes write_index(const Index& index) {
  FieldWriter fields;
  transfer(fields, index, {});
  Bytes bytes = make_section(SectionType::index, fields.take());
  append_little_endian(bytes, static_cast<IndexSize>(bytes.size()));
  return bytes;
}

Index parse_index(ByteView payload, const Limits& limits) {
  FieldReader fields(payload);
  Index index;
  transfer(fields, index, limits);
  fields.finish("index");
  return index;
}

Index read_index(const ByteSource& file, const Section& section, const Limits& limits) {
  Index index = parse_index(read_payload(file, section), limits);
  std::uint64_t end = kFirstSectionOffset;
  for (const std::uint64_t size : index.page_sizes) end = std::min(end + size, file.size());
  if (end + index.tail_size != section.offset) throw_damaged("the index does not match the file");
  return index;
}

}  // namespace qcodec
