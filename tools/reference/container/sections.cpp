#include "tools/reference/container/sections.h"

#include "tools/reference/checksums.h"

namespace reference {
namespace {

Section read_section(Fields& fields) {
  const View start = fields.left();
  const auto read_so_far = [&] { return start.first(start.size() - fields.left().size()); };
  const int type = fields.byte();
  const Int size = fields.number();
  const View header = read_so_far();
  require(header.size() <= 10, "a section's size has too many bytes");
  require(fields.fixed(1) == (crc32(header) & 255), "a section's header check fails");
  const View payload = fields.bytes(size);
  const Int checksum = crc32(read_so_far());
  require(fields.fixed(4) == checksum, "a section's checksum fails");
  return {type, payload};
}

// The section of that size which ends at `end`.
Section section_before(View file, Int end, Int size) {
  require(end <= std::ssize(file) && end - size >= 5, "the file does not end with an index");
  Fields fields(file.subspan(end - size, size));
  const Section section = read_section(fields);
  require(fields.empty(), "the file does not end with an index");
  return section;
}

Int read_offset(Fields& description) {
  const Int low = description.fixed(4);
  const Int high = description.fixed(4);
  require(high < two_to(30), "the parity's description points outside the file");
  return (high << 32) + low;
}

}  // namespace

std::vector<Section> read_sections(View bytes) {
  std::vector<Section> sections;
  for (Fields fields(bytes); !fields.empty();) {
    const Section section = read_section(fields);
    if (section.type >= 'a' && section.type <= 'z') continue;
    if (std::string_view("PSRXWIF").find(section.type) == std::string_view::npos) {
      fail_unknown("section type", section.type);
    }
    sections.push_back(section);
  }
  return sections;
}

Index find_index(View file) {
  Int end = std::ssize(file) - 4;
  Int size = Fields(file.last(4)).fixed(4);
  Section section = section_before(file, end, size);
  const bool is_protected = section.type == 'F';
  if (is_protected) {
    Fields description(section.payload);
    require(section.payload.size() == 27 && read_offset(description) == end - size,
            "the parity's description is out of place");
    end = read_offset(description);
    size = description.fixed(4);
    section = section_before(file, end, size);
  }
  require(section.type == 'I', "the file does not end with an index");
  return {end - size, section.payload, is_protected};
}

}  // namespace reference
