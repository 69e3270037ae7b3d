// docs/format/container.md: sections, the index and page headers.
#pragma once

#include <array>

#include "tools/reference/coders.h"
#include "tools/reference/samples.h"

namespace reference {

enum class Model { stored, seven_pel, template_pels, gray, bytes, bilevel_mix, gray_mix };
enum class Photometric { zero_is_white, zero_is_black, palette };

using Colour = std::array<Int, 3>;  // Red, green and blue, each to 65535.

struct Stripe {
  bool stored = false;
  Int pel_checksum = 0;
  View code;
};

struct Plane {
  Model model = Model::stored;
  Coder coder = Coder::none;
  bool matching = false;
  Int level = 0;
  bool inverted = false;
  Samples levels;
  Int largest_seen = 0;  // The largest sample that the model sees.
  Int stripe_height = 0;
  std::vector<Stripe> stripes;
};

struct Page {
  Shape shape;
  Photometric photometric = Photometric::zero_is_white;
  bool is_signed = false;
  std::vector<Colour> palette;
  std::vector<Plane> planes;
  Bytes recipe;
};

struct Source {
  Int format = 0;
  bool same_file = false;
  Int size = 0;
  View hash;
  View rest_hash;
};

struct Container {
  Source source;
  std::vector<Page> pages;
  Bytes rest;
  bool has_whole_source = false;
};

// Checks every section, and decodes all but the stripes. The result refers to `file`.
Container read_container(View file);

}  // namespace reference
