#pragma once

// The parts of `encode` that a trainer needs by themselves.

#include <vector>

#include "codec/bytes.h"
#include "models/cpu/vector_target.h"
#include "models/jpeg/canvas.h"
#include "models/jpeg/coefficients.h"
#include "models/jpeg/design.h"
#include "models/jpeg/layout.h"
#include "models/jpeg/model.h"

namespace qcodec::jpeg {

// Codes the flat blocks of every component, and seats the active ones.
std::vector<Canvas> encode_layouts(const Slab& slab, Model model, LayoutEncoder& encoder);

// As `encode`, but with these networks.
Bytes encode_with(const Designs& designs, const Slab& slab, Model model, VectorTarget target);

}  // namespace qcodec::jpeg
