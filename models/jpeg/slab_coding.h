#pragma once

// The first half of `encode`, which the trainer needs by itself.

#include <vector>

#include "models/jpeg/canvas.h"
#include "models/jpeg/coefficients.h"
#include "models/jpeg/layout.h"
#include "models/jpeg/model.h"

namespace qcodec::jpeg {

// Codes the flat blocks of every component, and seats the active ones.
std::vector<Canvas> encode_layouts(const Slab& slab, Model model, LayoutEncoder& encoder);

}  // namespace qcodec::jpeg
