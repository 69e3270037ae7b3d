#pragma once

#include <vector>

#include "models/bilevel_mix/diffusion.h"
#include "tools/common/image_folder.h"
#include "tools/train/bilevel_mix_pages.h"

namespace qcodec::train {

// Fits one filter to each of these: Floyd and Steinberg's diffusion of `photos`, other kernels, the
// shaded `drawings`, and the first two again with every other row backwards.
bilevel_mix::DiffusionFilters fit_filters(const std::vector<NamedRaster>& photos,
                                          const std::vector<NamedRaster>& drawings, Random& random);

}  // namespace qcodec::train
