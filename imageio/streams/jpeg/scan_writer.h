#pragma once

#include "imageio/streams/jpeg/pass.h"

namespace qcodec::jpeg {

// The stretch's code, from the byte at `pass.offset`. A byte that it only begins is left to the
// next stretch. Throws if it would not fit the scan's size.
Bytes write_stretch(const Slab& slab, const Stretch& stretch, const ScanPass& pass);

}  // namespace qcodec::jpeg
