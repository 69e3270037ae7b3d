#include "tools/reference/pnm.h"

#include <numeric>
#include <optional>

#include "tools/reference/bits.h"

namespace reference {
namespace {

// What is written for each sample value.
struct Tones {
  std::vector<Int> of;
  Int largest;
  bool is_pbm;
};

Tones unchanged(Int largest, bool is_pbm) {
  Tones tones = {std::vector<Int>(largest + 1), largest, is_pbm};
  std::iota(tones.of.begin(), tones.of.end(), 0);
  return tones;
}

// In PBM 0 is white, and in PGM it is black.
Tones gray_tones(const Page& page) {
  Tones tones = unchanged(page.shape.largest, page.shape.largest == 1);
  if (tones.is_pbm != (page.photometric == Photometric::zero_is_white)) {
    std::reverse(tones.of.begin(), tones.of.end());
  }
  return tones;
}

// Only the entries that the image uses count, and those that the palette lacks are black.
std::optional<Tones> palette_tones(const std::vector<Colour>& palette, const Image& image) {
  const auto [width, height, largest] = image.shape();
  std::vector<Int> grays(largest + 1);
  for (Int y = 0; y < height; ++y) {
    for (Int x = 0; x < width; ++x) {
      const Int index = image.at(x, y);
      const auto [red, green, blue] = index < std::ssize(palette) ? palette[index] : Colour{};
      if (red != green || red != blue) return std::nullopt;
      grays[index] = red;
    }
  }

  const auto is_8_bit = [](Int gray) { return gray % 257 == 0 || gray % 256 == 0; };
  if (!std::ranges::all_of(grays, is_8_bit)) return Tones{grays, 65535, false};
  for (Int& gray : grays) gray >>= 8;

  const auto is_black_or_white = [](Int gray) { return gray == 0 || gray == 255; };
  if (!std::ranges::all_of(grays, is_black_or_white)) return Tones{grays, 255, false};
  for (Int& gray : grays) gray = gray == 0 ? 1 : 0;
  return Tones{grays, 1, true};
}

void write_image(const Image& image, const Tones& tones, std::ostream& out) {
  const Int width = image.shape().width;
  const Int height = image.shape().height;
  out << (tones.is_pbm ? "P4\n" : "P5\n") << width << ' ' << height << '\n';
  if (!tones.is_pbm) out << tones.largest << '\n';

  const int bits = tones.largest > 255 ? 16 : 8;
  for (Int y = 0; y < height; ++y) {
    BitWriter row;
    for (Int x = 0; x < width; ++x) row.put(tones.of[image.at(x, y)], tones.is_pbm ? 1 : bits);
    write_bytes(row.bytes(), out);
  }
}

}  // namespace

void write_pbm(const Image& image, std::ostream& out) {
  write_image(image, unchanged(image.shape().largest, true), out);
}

void write_pgm(const Image& image, std::ostream& out) {
  write_image(image, unchanged(image.shape().largest, false), out);
}

std::string write_page(const Page& page, const Images& images, std::ostream& out) {
  const Image& image = images[0];
  if (page.planes.size() == 2) {
    write_pgm(image, out);
    write_pgm(images[1], out);
    return "a second plane";
  }
  const bool has_palette = page.photometric == Photometric::palette;
  const std::optional tones = has_palette ? palette_tones(page.palette, image) : gray_tones(page);
  if (page.is_signed || !tones) {
    write_pgm(image, out);
    return page.is_signed ? "signed samples" : "a colour palette";
  }
  write_image(image, *tones, out);
  return "";
}

}  // namespace reference
