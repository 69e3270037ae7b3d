#include "imageio/pdf/backend/dictionaries.h"

namespace qcodec::pdf::plugin {

namespace {

constexpr std::int64_t kUsualFaxWidth = 1728;
constexpr std::int64_t kMostPaletteEntries = 256;
constexpr int kFull = 255;

// A colour space that is not indexed.
struct Components {
  std::int64_t count = 0;  // 0 if the space is not known.
  bool are_inks = false;
  bool can_be_shown = true;  // Without a function or a profile.
};

Components components_of(const Object& space) {
  const std::vector<Object> parts = items(space);
  const std::string family = parts.empty() ? "" : name_of(parts[0]);
  const Object second = parts.size() > 1 ? parts[1] : Object::newNull();
  if (family == "/DeviceGray" || family == "/CalGray" || family == "/G") return {1};
  if (family == "/DeviceRGB" || family == "/CalRGB" || family == "/RGB") return {3};
  if (family == "/DeviceCMYK" || family == "/CMYK") return {4, true};
  if (family == "/Lab") return {3, false, false};
  if (family == "/Separation") return {1, true};
  if (family == "/DeviceN") {
    const auto inks = static_cast<std::int64_t>(items(second).size());
    return {inks, true, inks == 1};
  }
  if (family != "/ICCBased") return {};
  const std::int64_t count = integer_or(entry(second, "/N"), 0);
  return {count, count == 4};
}

// [/Indexed base highest table]. Empty if the colours cannot be worked out.
std::vector<std::uint8_t> read_palette(std::vector<Object> space, Budget& budget) {
  if (space.size() != 4) return {};
  const auto [count, are_inks, can_be_shown] = components_of(space[1]);
  if (!can_be_shown || (count != 1 && count != 3 && count != 4)) return {};
  const auto entries =
      std::clamp<std::int64_t>(integer_or(space[2], 0), 0, kMostPaletteEntries - 1) + 1;
  std::string table = space[3].isString() ? space[3].getStringValue() : read_data(space[3], budget);
  table.resize(entries * count);

  std::vector<std::uint8_t> palette;
  for (std::size_t start = 0; start < table.size(); start += count) {
    const auto component = [&](int i) { return static_cast<std::uint8_t>(table[start + i]); };
    const int black = count == 4 ? component(3) : 0;
    for (int channel = 0; channel < 3; ++channel) {
      const int value = component(count == 1 ? 0 : channel);
      palette.push_back(are_inks ? kFull - std::min(kFull, value + black) : value);
    }
  }
  return palette;
}

ColourSpace classify(const Components& components) {
  if (components.count == 1) return components.are_inks ? ColourSpace::tint : ColourSpace::gray;
  return components.count > 1 ? ColourSpace::colour : ColourSpace::unknown;
}

}  // namespace

FilterList::FilterList(const Object& stream) {
  for (const Object& filter : items(entry(stream, "/Filter"))) names.push_back(name_of(filter));
  std::vector<Object> all_parameters = items(entry(stream, "/DecodeParms"));
  all_parameters.resize(names.size(), Object::newNull());
  for (std::size_t i = 0; i < names.size(); ++i) {
    const auto parameter = [&](const char* key) { return entry(all_parameters[i], key); };
    const bool is_fax = names[i] == "/CCITTFaxDecode" || names[i] == "/CCF";
    FilterEntry& filter = entries.emplace_back();
    filter.name = names[i].c_str();
    filter.predictor = integer_or(parameter("/Predictor"), 1);
    filter.colours = integer_or(parameter("/Colors"), 1);
    filter.bits = integer_or(parameter("/BitsPerComponent"), 8);
    filter.columns = integer_or(parameter("/Columns"), is_fax ? kUsualFaxWidth : 1);
    filter.k = integer_or(parameter("/K"), 0);
    filter.early_change = integer_or(parameter("/EarlyChange"), 1) != 0;
    filter.byte_aligned = is_true(parameter("/EncodedByteAlign"));
    filter.black_is_1 = is_true(parameter("/BlackIs1"));
  }
}

ImageDescription::ImageDescription(const Object& stream, const Placing& placing, Budget& budget) {
  const bool is_mask = is_true(entry(stream, "/ImageMask"));
  image.width = integer_or(entry(stream, "/Width"), 0);
  image.height = integer_or(entry(stream, "/Height"), 0);
  image.bits = is_mask ? 1 : integer_or(entry(stream, "/BitsPerComponent"), 1);
  image.page = placing.page;
  image.drawn_width = placing.width;
  image.drawn_height = placing.height;

  const Object space = entry(stream, "/ColorSpace");
  const std::vector<Object> parts = items(space);
  if (is_mask) {
    image.colour_space = ColourSpace::gray;
  } else if (!parts.empty() && (name_of(parts[0]) == "/Indexed" || name_of(parts[0]) == "/I")) {
    palette = read_palette(parts, budget);
    image.colour_space = ColourSpace::indexed;
    image.palette = palette.data();
    image.palette_entries = palette.size() / 3;
  } else {
    image.colour_space = classify(components_of(space));
  }

  const std::vector<Object> decode = items(entry(stream, "/Decode"));
  image.has_decode = decode.size() == 2;
  for (int i = 0; i < 2 && image.has_decode; ++i) image.decode[i] = number_or(decode[i], i);
}

}  // namespace qcodec::pdf::plugin
