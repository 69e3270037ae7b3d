#pragma once

#include <cstdint>
#include <optional>

#include "container/byte_stream.h"
#include "container/section.h"

namespace qcodec {

struct FoundSection {
  Section section;  // Unless it is intact, it may reach past the end of the file.
  bool intact = false;
  bool after_gap = false;  // Whether the bytes before it belong to no section that was found.
};

// Goes through a damaged file from section to section, and where that fails tries every offset.
// Its work is in proportion to the file's size, whatever false headers claim.
class SectionScanner {
 public:
  explicit SectionScanner(const ByteSource& file)
      : file_(file), budget_(8 * file.size()), lone_budget_(budget_) {}

  // Where the sections so far put the next one.
  std::uint64_t expected_offset() const { return expected_; }

  // A damaged section is found only at the expected offset.
  std::optional<FoundSection> next();

 private:
  bool passes_check(const Section& section);
  std::optional<Section> search();

  const ByteSource& file_;
  std::uint64_t budget_;  // Bytes that may still be checksummed in vain.
  std::uint64_t lone_budget_;
  std::uint64_t expected_ = kFirstSectionOffset;
  std::uint64_t search_from_ = kFirstSectionOffset;
};

}  // namespace qcodec
