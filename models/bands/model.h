#pragma once

// The default bilevel model, which users know as `edges`. Some bands of a stripe's rows may be
// halftones, which are put together and given to `template`. The other rows, put together likewise,
// go to models/edges. So each starts once, however many bands there are.
//
// The check covers each row in the form in which its model sees it. Rows that come and go as
// changes are thus never painted, and halftones never scanned for changes.

#include "codec/binary_coders.h"
#include "models/edges/model.h"
#include "models/model.h"

namespace qcodec {

PlanePlan plan_bands(const Rows& plane, const ModelSettings& settings);
StripeCode encode_bands(const Rows& stripe, const ModelSettings& settings);
OwnCheck decode_bands(ByteView code, const RowsToFill& stripe, const ModelSettings& settings);
void measure_bands(RasterView stripe, ByteView code, const ModelSettings& settings, CostMap& costs);

inline constexpr ImageModel kEdgesModel = {.id = ModelId::edges,
                                           .bilevel = true,
                                           .takes_changes = true,
                                           .max_width = kMaxEdgesWidth,
                                           .coders = kBinaryCoders,
                                           .default_coder = CoderId::q5,
                                           .stripe_rows = even_stripe_rows<kBilevelStripePels>,
                                           .encode = encode_bands,
                                           .decode = decode_bands,
                                           .measure = measure_bands,
                                           .plan = plan_bands};

}  // namespace qcodec
