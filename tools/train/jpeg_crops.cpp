#include "tools/train/jpeg_crops.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdlib>
#include <stdexcept>
#include <utility>

namespace qcodec::jpeg::training {
namespace {

constexpr int kCropSide = 320;
constexpr int kCollageSide = 192;

// One channel of a square picture that is being made.
struct Sheet {
  explicit Sheet(int length, float value = 0) : side(length), values(length * length, value) {}

  float at(int x, int y) const {
    return values[std::clamp(y, 0, side - 1) * side + std::clamp(x, 0, side - 1)];
  }

  int side;
  std::vector<float> values;
};

template <typename Items>
const auto& pick(const Items& items, Dice& dice) {
  return items[dice.roll(static_cast<int>(std::size(items)))];
}

float between_by_ratio(float low, float high, Dice& dice) {
  return low * std::pow(high / low, dice.between(0, 1));
}

// The pels of a finely quantised scan are as good as the original's, so those are taken more often.
const Scan& pick_scan(std::span<const Scan> scans, Dice& dice) {
  for (int tries = 0;; ++tries) {
    const Scan& scan = pick(scans, dice);
    if (scan.slab.shape.components[0].quantisers[27] <= 4 || tries == 2) return scan;
  }
}

// Where a sheet's pels lie in a scan.
struct Window {
  Window(const Scan& scan, float pitch, float angle, Dice& dice)
      : picture(scan.picture), taps(static_cast<int>(std::ceil(std::min(pitch, 2.0F)))) {
    const int block = static_cast<int>(pick(scan.inked, dice));
    const int across = scan.slab.shape.blocks_across(0);
    const int column = block % across;
    const int row = block / across;
    x0 = 8.0F * column + dice.roll(8);
    y0 = 8.0F * row + dice.roll(8);
    right = {pitch * std::cos(angle), pitch * std::sin(angle)};
    down = {-right[1], right[0]};
    if (dice.one_in(2)) right = {-right[0], -right[1]};
    if (dice.one_in(2)) down = {-down[0], -down[1]};
    if (dice.one_in(4)) std::swap(right, down);
  }

  // `tone` changes the samples before they are averaged.
  template <typename Tone>
  Sheet read(int side, int channel, Tone tone) const {
    Sheet sheet(side);
    const int half = side * taps / 2;
    for (int y = 0; y < side * taps; ++y) {
      for (int x = 0; x < side * taps; ++x) {
        const float dx = static_cast<float>(x - half) / taps;
        const float dy = static_cast<float>(y - half) / taps;
        const float value =
            sample(x0 + dx * right[0] + dy * down[0], y0 + dx * right[1] + dy * down[1], channel);
        sheet.values[y / taps * side + x / taps] += tone(value) / (taps * taps);
      }
    }
    return sheet;
  }

  float sample(float x, float y, int channel) const {
    if (channel >= picture.channels) return 128;
    const auto mirrored = [](float place, float last) {
      return std::max(last - std::abs(last - std::abs(place)), 0.0F);
    };
    x = mirrored(x, picture.width - 2);
    y = mirrored(y, picture.height - 2);
    const int column = static_cast<int>(x);
    const int row = static_cast<int>(y);
    const std::size_t stride = static_cast<std::size_t>(picture.width) * picture.channels;
    const std::uint8_t* const pel =
        &picture.samples[row * stride + column * picture.channels + channel];
    const auto along = [&](const std::uint8_t* from) {
      return from[0] + (x - column) * (from[picture.channels] - from[0]);
    };
    return along(pel) + (y - row) * (along(pel + stride) - along(pel));
  }

  const Picture& picture;
  int taps;
  float x0;
  float y0;
  std::array<float, 2> right;
  std::array<float, 2> down;
};

// A negative amount sharpens.
void soften(Sheet& sheet, float amount) {
  for (const int dx : {0, 1}) {
    const Sheet before = sheet;
    for (int y = 0; y < sheet.side; ++y) {
      for (int x = 0; x < sheet.side; ++x) {
        const float around = before.at(x - dx, y - 1 + dx) + before.at(x + dx, y + 1 - dx);
        sheet.values[y * sheet.side + x] += amount * (around - 2 * before.at(x, y));
      }
    }
  }
}

void add_grain(Sheet& sheet, float strength, Dice& dice) {
  Sheet grain(sheet.side);
  for (float& value : grain.values) value = dice.between(-1, 1) + dice.between(-1, 1);
  soften(grain, dice.between(0, 0.3F));
  for (std::size_t i = 0; i < grain.values.size(); ++i)
    sheet.values[i] += strength * grain.values[i];
}

Slab compress_sheets(const std::vector<Sheet>& sheets, Settings settings, Dice& dice) {
  const int side = sheets[0].side;
  Picture picture{side, side, static_cast<int>(sheets.size()), {}};
  for (int i = 0; i < side * side; ++i) {
    for (const Sheet& sheet : sheets) {
      picture.samples.push_back(
          static_cast<std::uint8_t>(std::clamp(sheet.values[i] + 0.5F, 0.0F, 255.0F)));
    }
  }
  settings.across = dice.one_in(3) ? 1 : 2;
  settings.down = dice.one_in(6) ? 1 : settings.across;
  return compress(picture, settings);
}

// Coloured ink, and the fringes of a sensor whose rows are out of line.
Sheet chroma_for(const Sheet& luma, Sheet chroma, Dice& dice) {
  const float gain = dice.between(0.5F, 3);
  const float tint = dice.one_in(2) ? 0 : dice.between(-0.15F, 0.15F);
  const float fringe = dice.one_in(2) ? 0 : dice.between(-0.12F, 0.12F);
  const int dx = dice.roll(2);
  for (int y = 0; y < luma.side; ++y) {
    for (int x = 0; x < luma.side; ++x) {
      float& value = chroma.values[y * luma.side + x];
      value = 128 + gain * (value - 128) + tint * (255 - luma.at(x, y)) +
              fringe * (luma.at(x + dx, y + 1 - dx) - luma.at(x - dx, y - 1 + dx));
    }
  }
  return chroma;
}

Block turned_block(const Block& block, bool mirror, bool flip, bool transpose) {
  Block result;
  for (int i = 0; i < 64; ++i) {
    const int u = i % 8;
    const int v = i / 8;
    const bool negative = (mirror && u % 2 != 0) != (flip && v % 2 != 0);
    result[transpose ? 8 * u + v : i] = negative ? -block[i] : block[i];
  }
  return result;
}

}  // namespace

Scan::Scan(ByteView file) : slab(read_slab(file)), picture(read_picture(file)) {
  const BlockPlane& plane = slab.planes[0];
  const QuantiserTable& quantisers = slab.shape.components[0].quantisers;
  for (std::uint32_t index = 0; index < plane.place.size(); ++index) {
    if (plane.place[index] == BlockPlane::kFlat) continue;
    const Block& block = plane.busy[plane.place[index]];
    if (std::abs(block[1]) * quantisers[1] + std::abs(block[8]) * quantisers[8] > 40) {
      inked.push_back(index);
    }
  }
}

Slab turned_crop(std::span<const Scan> scans, Dice& dice) {
  const Slab& whole = pick(scans, dice).slab;
  const bool mirror = dice.one_in(2);
  const bool flip = dice.one_in(2);
  const bool transpose = dice.one_in(4);
  const int side = std::min(
      {72 / whole.shape.components[0].across, whole.shape.mcus_across, whole.shape.mcus_down});
  const auto corner = [&](int mcus) {
    return std::clamp(dice.roll(mcus + side / 2) - 3 * side / 4, 0, mcus - side);
  };
  const int left = corner(whole.shape.mcus_across);
  const int top = corner(whole.shape.mcus_down);
  Slab crop{{side, side, whole.shape.components}, {}};
  for (int c = 0; c < std::ssize(whole.planes); ++c) {
    const ComponentShape& before = whole.shape.components[c];
    ComponentShape& shape = crop.shape.components[c];
    if (transpose) {
      std::swap(shape.across, shape.down);
      for (int i = 0; i < 64; ++i) shape.quantisers[i] = before.quantisers[i % 8 * 8 + i / 8];
    }
    const BlockPlane& source = whole.planes[c];
    BlockPlane& plane = crop.planes.emplace_back();
    for (int i = 0; i < crop.shape.blocks_across(c) * crop.shape.blocks_down(c); ++i) {
      int x = i % crop.shape.blocks_across(c);
      int y = i / crop.shape.blocks_across(c);
      if (transpose) std::swap(x, y);
      x = mirror ? (left + side) * before.across - 1 - x : left * before.across + x;
      y = flip ? (top + side) * before.down - 1 - y : top * before.down + y;
      const std::size_t index = static_cast<std::size_t>(y) * whole.shape.blocks_across(c) + x;
      Block block{};
      if (source.place[index] != BlockPlane::kFlat) {
        block = turned_block(source.busy[source.place[index]], mirror, flip, transpose);
      }
      block[0] = source.dc[index];
      append_block(plane, block);
    }
  }
  return crop;
}

Slab rescanned_crop(std::span<const Scan> scans, Dice& dice) {
  const float pitch = dice.one_in(2) ? 1 : between_by_ratio(0.4F, 2, dice);
  const Window window(pick_scan(scans, dice), pitch, 0, dice);
  // Scanners bleach the paper and deepen the ink, some as far as plain black and white.
  const float white = dice.one_in(2) ? 255 : dice.between(200, 255);
  const float gain = dice.one_in(2) ? 1 : between_by_ratio(0.8F, 3, dice);
  const float black = dice.one_in(2) ? 0 : dice.between(0, 60);
  const float threshold = dice.one_in(6) ? dice.between(130, 210) : 0;
  std::vector<Sheet> sheets{window.read(kCropSide, 0, [&](float value) {
    if (threshold != 0) return value < threshold ? 0.0F : 255.0F;
    return std::clamp(255 - gain * (white - value), black, 255.0F);
  })};
  if (dice.one_in(4)) soften(sheets[0], dice.between(-0.3F, 0.2F));
  if (dice.one_in(8)) {
    const float paper = dice.between(0.65F, 1);
    for (float& value : sheets[0].values) value *= paper;
    if (!dice.one_in(3)) add_grain(sheets[0], between_by_ratio(1, 8, dice), dice);
  }
  for (int channel = 1, last = dice.one_in(2) ? 2 : 0; channel <= last; ++channel) {
    Sheet chroma = window.read(kCropSide, channel, [](float value) { return value; });
    sheets.push_back(chroma_for(sheets[0], std::move(chroma), dice));
  }

  Settings settings;
  settings.quality = pick(std::array{25, 40, 50, 60, 70, 75, 75, 80, 85, 90, 92, 95}, dice);
  if (dice.one_in(3)) {
    for (const ComponentShape& shape : pick(scans, dice).slab.shape.components) {
      settings.tables.push_back(shape.quantisers);
    }
  }
  return compress_sheets(sheets, settings, dice);
}

Slab collage(std::span<const Scan> scans, Dice& dice) {
  const auto scrap = [&](float pitch, float hardness) {
    // NOLINTNEXTLINE(modernize-use-std-numbers): the shipped tables were fitted with this value.
    const Window window(pick_scan(scans, dice), pitch, dice.between(0, 3.1416F), dice);
    return window.read(kCollageSide, 0, [&](float value) {
      return std::clamp(0.5F + hardness * (0.65F - value / 255), 0.0F, 1.0F);
    });
  };
  const float colourful = between_by_ratio(8, 50, dice);
  std::vector<Sheet> sheets{Sheet(kCollageSide, dice.between(0, 255))};
  sheets.resize(3, Sheet(kCollageSide, 128));
  for (int layer = 0; layer < 4; ++layer) {
    const float pitch = between_by_ratio(0.02F, 0.15F, dice) * (1 + layer);
    const Sheet mask = scrap(pitch, std::max(between_by_ratio(0.1F, 1.5F, dice) / pitch, 2.0F));
    const Sheet shading = scrap(between_by_ratio(0.03F, 0.4F, dice), 1);
    Sheet texture = scrap(between_by_ratio(0.4F, 3, dice), 1);
    add_grain(texture, between_by_ratio(0.05F, 0.5F, dice), dice);
    const float roughness = between_by_ratio(3, 120, dice);
    for (int channel = 0; channel < 3; ++channel) {
      const float reach = channel == 0 ? 120 : colourful;
      const float colour = 128 + dice.between(-reach, reach);
      const float shade = dice.between(-reach, reach);
      const float grain = roughness * dice.between(-reach, reach) / 120;
      for (std::size_t i = 0; i < mask.values.size(); ++i) {
        const float paint = colour + shade * shading.values[i] + grain * texture.values[i];
        const float cover = layer == 0 ? 1 : mask.values[i];
        sheets[channel].values[i] += cover * (paint - sheets[channel].values[i]);
      }
    }
  }
  const float softness = dice.between(-0.1F, 0.25F);
  const float noise = between_by_ratio(0.5F, 6, dice);
  for (int channel = 0; channel < 3; ++channel) {
    soften(sheets[channel], softness);
    add_grain(sheets[channel], channel == 0 ? noise : noise / 2, dice);
  }
  Settings settings;
  settings.quality = pick(std::array{50, 70, 75, 80, 85, 90, 92, 95, 97}, dice);
  return compress_sheets(sheets, settings, dice);
}

Slab random_crop(std::span<const Scan> scans, Dice& dice) {
  const int kind = dice.roll(20);
  if (kind < 6) return turned_crop(scans, dice);
  return kind < 16 ? rescanned_crop(scans, dice) : collage(scans, dice);
}

}  // namespace qcodec::jpeg::training
