#pragma once

// A stripe is a band of one plane's rows that decodes on its own, or with its group's memory.

#include <compare>
#include <cstddef>

#include "container/plane_coding.h"
#include "models/model.h"

namespace qcodec {

struct StripeAddress {
  std::size_t page = 0;
  int plane = 0;
  int stripe = 0;

  auto operator<=>(const StripeAddress&) const = default;  // NOLINT(modernize-use-nullptr)
};

inline constexpr std::uint64_t kMaxStripeAddressSize = 11;

// Returns the whole section. With `may_stay_raw`, rows that the model would expand are left
// uncoded. A page of a group takes the group's `memory`, here and below.
// Both forms of the rows give the same bytes.
Bytes encode_stripe(const StripeAddress& address, Rows rows, const PlaneCoding& coding,
                    bool may_stay_raw, VectorTarget target, ModelMemory* memory = nullptr);

// From the start of the section's payload.
StripeAddress read_stripe_address(ByteView payload);

// Throws unless the payload has this address and gives pels that match its checksum.
void decode_stripe(ByteView payload, const StripeAddress& address, const PlaneCoding& coding,
                   const RowsToFill& rows, VectorTarget target, ModelMemory* memory = nullptr);

// `rows` are what the payload decodes to.
void measure_stripe(ByteView payload, RasterView rows, const PlaneCoding& coding,
                    VectorTarget target, CostMap& costs, ModelMemory* memory = nullptr);

}  // namespace qcodec
