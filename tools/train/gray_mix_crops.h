#pragma once

#include "models/raster/raster.h"
#include "tools/train/dice.h"

namespace qcodec::gray_mix {

// A part of `image`, turned and altered at random so that a few images stand for many: other
// cameras and scanners, other exposures, other depths.
Raster random_crop(RasterView image, Dice& dice);

}  // namespace qcodec::gray_mix
