#include "container/section.h"

#include <algorithm>
#include <string>

#include "codec/fields.h"
#include "container/checksum.h"

namespace qcodec {

namespace {

constexpr std::uint8_t kLowByte = 0xFF;

bool is_known(SectionType type) {
  switch (type) {
    case SectionType::page:
    case SectionType::stripe:
    case SectionType::recipe:
    case SectionType::rest:
    case SectionType::stored_source:
    case SectionType::stream:
    case SectionType::stream_part:
    case SectionType::bundle:
    case SectionType::inventory:
    case SectionType::index:
    case SectionType::parity:
      return true;
  }
  return false;
}

[[noreturn]] void throw_damaged_section(std::uint64_t offset) {
  throw_damaged("the section at byte " + std::to_string(offset) + " fails its checksum");
}

[[noreturn]] void throw_unknown_section(SectionType type) {
  const auto letter = static_cast<char>(type);
  const std::string name = letter >= 'A' && letter <= 'Z' ? std::string(1, letter)
                                                          : std::to_string(static_cast<int>(type));
  throw_too_new("required section type " + name);
}

}  // namespace

Bytes section_header(SectionType type, std::uint64_t payload_size) {
  FieldWriter fields;
  fields.fixed(std::array{static_cast<std::uint8_t>(type)}, "section type");
  fields.number(payload_size, 0, UINT64_MAX, "section size");
  Bytes header = fields.take();
  header.push_back(checksum(header) & kLowByte);
  return header;
}

Bytes make_section(SectionType type, ByteView head, ByteView body) {
  Bytes section = section_header(type, head.size() + body.size());
  section.reserve(section.size() + head.size() + body.size() + kChecksumSize);
  append(section, head);
  append(section, body);
  append_little_endian(section, checksum(section));
  return section;
}

// Salvage tries this on bytes of any kind, so it reports failure without the cost of throwing.
std::optional<Section> parse_section_header(ByteView bytes, std::uint64_t offset,
                                            std::uint64_t end) {
  constexpr std::size_t kLongestSize = 9;
  std::size_t last = 1;  // The size's last byte.
  while (last < bytes.size() && bytes[last] >= 0x80) ++last;
  if (last > kLongestSize || last + 1 >= bytes.size()) return std::nullopt;
  if (bytes[last + 1] != (checksum(bytes.first(last + 1)) & kLowByte)) {
    return std::nullopt;
  }
  Section section{SectionType{bytes[0]}, offset, offset + last + 2};
  FieldReader(bytes.subspan(1)).number(section.payload_size, 0, UINT64_MAX, "section size");
  if (section.end() > end) return std::nullopt;
  return section;
}

std::optional<Section> section_at(const ByteSource& file, std::uint64_t offset,
                                  std::optional<std::uint64_t> end) {
  if (offset >= file.size()) return std::nullopt;
  const Bytes start = file.read(offset, std::min(kMaxSectionHeaderSize, file.size() - offset));
  return parse_section_header(start, offset, end.value_or(file.size()));
}

std::vector<Section> list_sections(const ByteSource& file, std::uint64_t offset,
                                   std::uint64_t end) {
  std::vector<Section> sections;
  while (offset < end) {
    const std::optional<Section> section = section_at(file, offset, end);
    if (!section) throw_damaged_section(offset);
    if (!is_known(section->type) && !section->optional()) {
      check_section(file, *section);
      throw_unknown_section(section->type);
    }
    sections.push_back(*section);
    offset = section->end();
  }
  return sections;
}

std::uint32_t compute_checksum(const ByteSource& file, const Section& section) {
  std::uint32_t computed = 0;
  file.stream(section.offset, section.end() - kChecksumSize - section.offset,
              [&](ByteView piece) { computed = checksum(piece, computed); });
  return computed;
}

bool is_intact(const ByteSource& file, const Section& section) {
  const Bytes recorded = file.read(section.end() - kChecksumSize, kChecksumSize);
  return load_little_endian<std::uint32_t>(recorded.data()) == compute_checksum(file, section);
}

void check_section(const ByteSource& file, const Section& section) {
  if (!is_intact(file, section)) throw_damaged_section(section.offset);
}

Bytes read_payload(const ByteSource& file, const Section& section) {
  const Bytes header = file.read(section.offset, section.payload_offset - section.offset);
  Bytes payload = file.read(section.payload_offset, section.payload_size + kChecksumSize);
  const auto recorded = load_little_endian<std::uint32_t>(&payload[section.payload_size]);
  payload.resize(section.payload_size);
  if (recorded != checksum(payload, checksum(header))) {
    throw_damaged_section(section.offset);
  }
  return payload;
}

}  // namespace qcodec
