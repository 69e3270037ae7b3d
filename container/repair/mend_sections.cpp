#include "container/repair/mend_sections.h"

#include <algorithm>
#include <bit>

#include "container/index.h"
#include "container/repair/section_scanner.h"
#include "container/repair/succeeds.h"

namespace qcodec {

namespace {

// From these sizes on, over one in a hundred damaged sections seem to have one such fault.
constexpr std::uint64_t kDoubtfulSizeForBit = (std::uint64_t{1} << 32) / 8 / 100;
constexpr std::uint64_t kDoubtfulSizeForByte = (std::uint64_t{1} << 32) / 255 / 100;

class SectionMender {
 public:
  explicit SectionMender(PatchedFile& file) : file_(file), budget_(32 * file.size()) {}

  // Nothing if the section at `offset` is intact or beyond help.
  std::optional<SectionMend> mend(std::uint64_t offset) {
    SectionMend mend;
    if (const std::optional<Section> section = section_at(file_, offset)) {
      if (!affords(*section) || is_intact(file_, *section)) return std::nullopt;
      mend = mend_contents(*section);
    }
    if (mend.choices.empty()) mend = mend_header(offset);
    if (mend.choices.empty()) return std::nullopt;
    file_.flip(mend.choices[0].offset, mend.choices[0].flipped);
    return mend;
  }

 private:
  // False headers that each claim much of the file must not make the work quadratic.
  bool affords(const Section& section) {
    if (section.payload_size > budget_) return false;
    budget_ -= section.payload_size;
    return true;
  }

  // For a section whose size is right.
  SectionMend mend_contents(const Section& section) const {
    const std::uint64_t checked_end = section.end() - kChecksumSize;
    const std::uint32_t difference =
        compute_checksum(file_, section) ^
        load_little_endian<std::uint32_t>(file_.read(checked_end, kChecksumSize).data());
    SectionMend mend{explain_difference(difference, checked_end - section.offset)};
    for (WrongByte& byte : mend.choices) byte.offset += section.offset;
    std::erase_if(mend.choices, [&](const WrongByte& byte) {
      return byte.offset > section.offset && byte.offset < section.payload_offset;
    });
    for (std::size_t i = 0; i < kChecksumSize; ++i) {
      const auto flipped = static_cast<std::uint8_t>(difference >> 8 * i);
      if (difference == std::uint32_t{flipped} << 8 * i) {
        mend.choices.insert(mend.choices.begin(), {checked_end + i, flipped});
      }
    }
    if (mend.choices.empty()) return mend;
    const bool one_bit = std::has_single_bit(mend.choices[0].flipped);
    mend.doubtful = section.payload_size > (one_bit ? kDoubtfulSizeForBit : kDoubtfulSizeForByte);
    return mend;
  }

  // Tries every value of every byte. About a dozen pass the header's own check.
  SectionMend mend_header(std::uint64_t offset) {
    if (offset >= file_.size()) return {};
    Bytes header = file_.read(offset, std::min(kMaxSectionHeaderSize, file_.size() - offset));
    std::vector<std::pair<Section, WrongByte>> candidates;
    for (std::size_t i = 0; i < header.size(); ++i) {
      for (int flipped = 1; flipped <= UINT8_MAX; ++flipped) {
        header[i] ^= flipped;
        const std::optional<Section> section = parse_section_header(header, offset, file_.size());
        if (section && section->has_letter() && offset + i < section->payload_offset) {
          candidates.push_back({*section, {offset + i, static_cast<std::uint8_t>(flipped)}});
        }
        header[i] ^= flipped;
      }
    }
    // The shortest first, so that finding the right one costs little more than reading it.
    std::ranges::sort(candidates, {}, [](const auto& candidate) { return candidate.first.end(); });
    for (const auto& [section, byte] : candidates) {
      file_.flip(byte.offset, byte.flipped);
      const bool intact = affords(section) && is_intact(file_, section);
      file_.flip(byte.offset, byte.flipped);
      if (intact) return {{byte}};
    }
    return {};
  }

  PatchedFile& file_;
  std::uint64_t budget_;  // Bytes that may still be checksummed.
};

}  // namespace

MendedSections mend_sections(PatchedFile& file) {
  MendedSections result;
  SectionMender mender(file);
  SectionScanner scanner(file);
  while (!result.index) {
    const std::uint64_t offset = scanner.expected_offset();
    if (std::optional<SectionMend> mend = mender.mend(offset)) {
      result.mends.push_back(std::move(*mend));
    }
    const std::optional<FoundSection> found = scanner.next();
    if (!result.first_loss && (!found || !found->intact || found->after_gap)) {
      result.first_loss = offset;
    }
    if (!found) break;
    if (!found->intact || found->section.type != SectionType::index) continue;
    // After a loss, the scan may have strayed into a .qci that is stored in this one.
    const auto read = [&] { read_index(file, found->section, {.max_pages = UINT64_MAX}); };
    if (!result.first_loss || succeeds(read)) result.index = found->section;
  }
  return result;
}

}  // namespace qcodec
