#pragma once

// The rows of a damaged stripe that come before the damage.

#include <cstddef>
#include <functional>
#include <optional>
#include <vector>

#include "container/plane_coding.h"

namespace qcodec {

// Where a long run of zeros starts, as a lost sector leaves one. Code has none otherwise.
std::optional<std::size_t> find_zeroed_run(ByteView payload);

// Like decode_stripe, for one place in the file.
using StripeDecoder = std::function<void(ByteView payload, const PlaneCoding&, RasterSpan rows)>;

// Writes those rows that follow from the first `sound` bytes of the payload alone, and returns
// which they are. No checksum can confirm them.
std::vector<bool> decode_partly(Bytes payload, std::size_t sound, const PlaneCoding& coding,
                                RasterSpan rows, const StripeDecoder& decode);

}  // namespace qcodec
