#pragma once

// After its signature a .qci is a run of sections, each with its own checks, so that damage stays
// where it is:
//
//   type | payload size | header check | payload | CRC-32 of all that

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "codec/bytes.h"
#include "container/byte_stream.h"

namespace qcodec {

inline constexpr std::array<std::uint8_t, 4> kSignature = {0x89, 'Q', 'C', 'I'};
inline constexpr std::uint64_t kFirstSectionOffset = kSignature.size() + 1;  // After the version.
inline constexpr std::uint64_t kMaxSectionHeaderSize = 12;
inline constexpr std::size_t kChecksumSize = 4;

// The rest of a source is cut into pieces of this size, a section each. The last may be shorter.
inline constexpr std::size_t kMaxRestPiece = 1 << 20;

// A reader must know every type but the lower-case letters, which it may skip.
enum class SectionType : std::uint8_t {
  page = 'P',
  stripe = 'S',
  recipe = 'R',
  rest = 'X',
  stored_source = 'W',
  stream = 'J',
  stream_part = 'K',
  bundle = 'B',
  inventory = 'i',
  index = 'I',
  parity = 'F',
};

struct Section {
  SectionType type{};
  std::uint64_t offset = 0;
  std::uint64_t payload_offset = 0;
  std::uint64_t payload_size = 0;

  std::uint64_t end() const { return payload_offset + payload_size + kChecksumSize; }
  bool optional() const { return type >= SectionType{'a'} && type <= SectionType{'z'}; }
  // Whether it says by itself where its bytes belong in the source. Such sections lie in the tail.
  bool is_placed() const {
    return type == SectionType::bundle || type == SectionType::stream ||
           type == SectionType::stream_part;
  }
  bool has_letter() const {
    return optional() || (type >= SectionType{'A'} && type <= SectionType{'Z'});
  }
};

Bytes section_header(SectionType type, std::uint64_t payload_size);

// A whole section, whose payload is `head` and then `body`.
Bytes make_section(SectionType type, ByteView head, ByteView body = {});

// The section whose header starts `bytes`, if one does. It lies at `offset` and must end by `end`.
std::optional<Section> parse_section_header(ByteView bytes, std::uint64_t offset,
                                            std::uint64_t end);

// Likewise from the file itself. By default the section must end within it.
std::optional<Section> section_at(const ByteSource& file, std::uint64_t offset,
                                  std::optional<std::uint64_t> end = {});

// The sections that exactly fill a range of the file. Throws if none do, or one is of a required
// type that this version does not know.
std::vector<Section> list_sections(const ByteSource& file, std::uint64_t offset, std::uint64_t end);

// What its last four bytes should be.
std::uint32_t compute_checksum(const ByteSource& file, const Section& section);

bool is_intact(const ByteSource& file, const Section& section);

// Each throws unless the section is intact.
void check_section(const ByteSource& file, const Section& section);
Bytes read_payload(const ByteSource& file, const Section& section);

// A payload as a source of its own.
class PayloadSource final : public ByteSource {
 public:
  PayloadSource(const ByteSource& file, const Section& section) : file_(file), section_(section) {}

  std::uint64_t size() const override { return section_.payload_size; }

 private:
  void read_checked(std::uint64_t offset, ByteSpan destination) const override {
    file_.read(section_.payload_offset + offset, destination);
  }

  const ByteSource& file_;
  Section section_;
};

}  // namespace qcodec
