#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "container/repair/patched_file.h"
#include "container/repair/wrong_bytes.h"
#include "container/section.h"

namespace qcodec {

// The ways in which one byte could make a section pass its checksum. The first has been applied.
struct SectionMend {
  std::vector<WrongByte> choices;
  bool doubtful = false;  // In a section so long, the first may well be a coincidence.
};

struct MendedSections {
  std::vector<SectionMend> mends;
  std::optional<Section> index;
  std::optional<std::uint64_t> first_loss;  // The offset of the first section that stays damaged.
};

// Goes through the sections up to the index, and changes one byte in each that then passes.
MendedSections mend_sections(PatchedFile& file);

}  // namespace qcodec
