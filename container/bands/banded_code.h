#pragma once

// The code of a stripe under `edges`. Some bands of its rows may be pictures, which are put
// together and given to `template`. The other rows, put together likewise, go to the model itself.
// So each model starts once, however many bands there are.
//
// The check covers each row in the form in which its model sees it. Rows that come and go as
// changes are thus never painted, and pictures never scanned for changes.

#include <cstdint>
#include <vector>

#include "container/bands/picture_search.h"
#include "models/model.h"

namespace qcodec {

// The ones among a plane's `pictures` that fall within `stripe`, counted from its first row.
std::vector<Band> pictures_within(const std::vector<Band>& pictures, Band stripe);

struct CheckedCode {
  Bytes code;
  std::uint32_t check = 0;
};

// With `inverted`, the models see 0 and 1 exchanged.
struct BandSettings : ModelSettings {
  bool inverted = false;
};

CheckedCode encode_bands(RasterView rows, const std::vector<Band>& pictures,
                         const BandSettings& settings);
CheckedCode encode_bands(ChangeView rows, const std::vector<Band>& pictures,
                         const BandSettings& settings);

// Each returns the check of what it decoded. The second appends `height` rows.
std::uint32_t decode_bands(ByteView code, RasterSpan rows, const BandSettings& settings);
std::uint32_t decode_bands(ByteView code, int height, ChangeRows& rows,
                           const BandSettings& settings);

// The pictures that a stripe's code names.
std::vector<Band> read_pictures(ByteView code, int height);

void measure_bands(RasterView rows, const std::vector<Band>& pictures, const BandSettings& settings,
                   CostMap& costs);

}  // namespace qcodec
