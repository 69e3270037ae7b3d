// docs/format/container.md: the index, page headers and groups.
#pragma once

#include <array>
#include <optional>

#include "tools/reference/coders/coders.h"
#include "tools/reference/samples.h"

namespace reference {

enum class Model {
  stored,
  seven_pel,
  template_pels,
  gray,
  bytes,
  bilevel_mix,
  gray_mix,
  edges,
  bilevel_mix_2
};
enum class Format { none, unknown, tiff, png, pnm, bmp, jpeg_2000, webp, pdf, jpeg, gif, qci };
enum class Promise { same_image, same_file, same_pels };
enum class Photometric { zero_is_white, zero_is_black, palette };

using Colour = std::array<Int, 3>;  // Red, green and blue, each to 65535.

struct Stripe {
  bool raw = false;
  Int pel_checksum = 0;
  View code;
};

struct Plane {
  Model model = Model::stored;
  Coder coder = Coder::none;
  bool matching = false;
  Int follows = 0;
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

  // Of a group.
  bool is_member() const {
    return shape.largest == 1 && !planes.empty() && planes[0].model == Model::bilevel_mix_2 &&
           planes[0].stripes.size() == 1;
  }
};

struct Source {
  Format format = Format::none;
  Promise promise = Promise::same_pels;
  Int size = 0;
  View hash;
  View rest_hash;
};

struct Container {
  Source source;
  std::vector<Page> pages;
  Bytes rest;
  std::optional<View> stored_source;
};

// Checks every section, and decodes all but the stripes. The result refers to `file`.
Container read_container(View file);

}  // namespace reference
