#pragma once

// Makes a few scans stand for many: other scanners, other paper, and photographs.

#include <cstdint>
#include <span>
#include <vector>

#include "codec/bytes.h"
#include "models/jpeg/coefficients.h"
#include "tools/train/dice.h"
#include "tools/train/jpeg_files.h"

namespace qcodec::jpeg::training {

struct Scan {
  explicit Scan(ByteView file);

  Slab slab;
  Picture picture;
  std::vector<std::uint32_t> inked;  // Blocks of the first component with much contrast.
};

// A part of a scan's own coefficients, mirrored or turned.
Slab turned_crop(std::span<const Scan> scans, Dice& dice);

// A part of a scan's picture at another scale and in other tones, compressed anew.
Slab rescanned_crop(std::span<const Scan> scans, Dice& dice);

// Scraps of scans at all scales, laid over one another in colour. Like a photograph, that has
// edges, texture and shading, and no white.
Slab collage(std::span<const Scan> scans, Dice& dice);

Slab random_crop(std::span<const Scan> scans, Dice& dice);

}  // namespace qcodec::jpeg::training
