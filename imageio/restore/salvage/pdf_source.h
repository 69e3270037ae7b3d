#pragma once

// What is left of a PDF that a damaged .qci held in parts.

#include <vector>

#include "container/repair/salvage.h"

namespace qcodec {

// False also for a PDF that was held whole, whose bytes the salvager gives as they are.
bool holds_parts_of_pdf(const Salvager& salvager);

struct SalvagedPdf {
  std::vector<LostBytes> lost;  // The holes, and what is unverified.
  bool has_only_scans = false;  // Nothing is left but coded pages, if those.
};

// Writes each surviving range in its place in the empty `output`, and zeros in the holes.
// Without the index, the PDF ends with the last range.
SalvagedPdf salvage_pdf(const Salvager& salvager, ByteStore& output, Workers& workers);

}  // namespace qcodec
