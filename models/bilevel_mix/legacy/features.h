#pragma once

#include "models/bilevel_mix/features.h"

namespace qcodec::bilevel_mix::legacy {

RowCounts row_counts();
PelFeatureFinder pel_feature_finder(VectorTarget target);

}  // namespace qcodec::bilevel_mix::legacy
