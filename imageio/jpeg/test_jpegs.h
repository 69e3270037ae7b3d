#pragma once

// JPEGs for the tests, made and read without the code under test: by libjpeg, or by hand where
// that would refuse.

#include <array>
#include <cstddef>

#include "imageio/test_sources.h"

namespace qcodec::sources {

// Marks on white paper, which are tinted if there are several components.
struct JpegRecipe {
  int width = 203;
  int height = 150;
  int components = 1;
  std::array<int, 2> sampling = {1, 1};  // Of the first.
  int quality = 85;
  int restart_interval = 0;
  bool progressive = false;
  bool scan_each = false;  // Sequential, with a scan for each component.
  bool optimised = false;
  bool arithmetic = false;
  int dpi = 0;
  unsigned seed = 1;
};

Bytes write_jpeg(const JpegRecipe& recipe = {});

// As libjpeg shows it: a PGM or a PPM.
Bytes show_jpeg(ByteView jpeg);

// A gray JPEG of 16 by 40 blocks, whose coefficients do not depend on the habits.
struct JpegHabits {
  bool progressive = false;
  int restart_interval = 0;
  int padding = 0xFF;
  int restart_start = 0;
  int restart_step = 1;
  Bytes before_restart{};
  int needless_zeros = 0;  // The most runs of sixteen after a block's last value.
  int longest_run = 0x7FFF;
};

Bytes write_jpeg_by_hand(const JpegHabits& habits = {});

// The offset of the first marker of that kind.
std::size_t find_marker(ByteView jpeg, int marker);

Bytes with_inserted(Bytes bytes, std::size_t offset, ByteView more);
Bytes jpeg_segment(int marker, ByteView payload);

}  // namespace qcodec::sources
