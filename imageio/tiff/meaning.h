#pragma once

// What a directory says of its page's samples.

#include "imageio/base/samples.h"
#include "imageio/base/tiff_directory.h"

namespace qcodec::tiff {

// The values of PhotometricInterpretation.
enum Interpretation : std::uint64_t {
  kMinIsWhite,
  kMinIsBlack,
  kRgb,
  kPalette,
  kMask,
  kInks,
  kYCbCr,
  kItuLab = 10  // The last of three forms of L*a*b*.
};

// The values of ExtraSamples.
enum ExtraSample : std::uint64_t { kUnspecified, kAssociatedAlpha, kUnassociatedAlpha };

// Throws if the tag is absent or out of range.
int read_side(const Directory& directory, Tag tag, const char* what);

// Size, channels, orientation, resolution and role: what holds whatever the samples are.
PageInfo read_outline(const Directory& directory);

// Throws Uncodable unless each pel has up to four integers of up to 16 bits.
SampleLayout read_samples(const Directory& directory);

void read_meaning(const Directory& directory, const SampleLayout& samples, PageInfo& info);

}  // namespace qcodec::tiff
