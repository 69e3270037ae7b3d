#include "imageio/pdf/backend/dictionaries.h"

#include <algorithm>
#include <utility>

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
  bool is_direct = true;     // Its values are the shades themselves.
};

Components components_of(const Object& space) {
  const std::vector<Object> parts = items(space);
  const std::string family = parts.empty() ? "" : name_of(parts[0]);
  const Object second = parts.size() > 1 ? parts[1] : Object::newNull();
  if (family == "/DeviceGray" || family == "/G") return {1};
  if (family == "/DeviceRGB" || family == "/RGB") return {3};
  if (family == "/CalGray") return {1, false, true, false};
  if (family == "/CalRGB") return {3, false, true, false};
  if (family == "/DeviceCMYK" || family == "/CMYK") return {4, true};
  if (family == "/Lab") return {3, false, false, false};
  if (family == "/Separation") return {1, true, true, false};
  if (family == "/DeviceN") {
    const auto inks = static_cast<std::int64_t>(items(second).size());
    return {inks, true, inks == 1, false};
  }
  if (family != "/ICCBased") return {};
  const std::int64_t count = integer_or(entry(second, "/N"), 0);
  return {count, count == 4};
}

// [/Indexed base highest table]. Empty if the colours cannot be worked out.
std::vector<std::uint8_t> read_palette(std::vector<Object> space, Budget& budget) {
  if (space.size() != 4) return {};
  const Components base = components_of(space[1]);
  const std::int64_t count = base.count;
  if (!base.can_be_shown || (count != 1 && count != 3 && count != 4)) return {};
  const auto entries =
      std::clamp<std::int64_t>(integer_or(space[2], 0), 0, kMostPaletteEntries - 1) + 1;
  std::string table =
      space[3].isString() ? space[3].getStringValue() : read_data(space[3], budget).bytes;
  table.resize(entries * count);

  std::vector<std::uint8_t> palette;
  for (std::size_t start = 0; start < table.size(); start += count) {
    const auto component = [&](int i) { return static_cast<std::uint8_t>(table[start + i]); };
    const int black = count == 4 ? component(3) : 0;
    for (int channel = 0; channel < 3; ++channel) {
      const int value = component(count == 1 ? 0 : channel);
      palette.push_back(base.are_inks ? kFull - std::min(kFull, value + black) : value);
    }
  }
  return palette;
}

ColourSpace classify(const Components& components) {
  if (components.count == 1) return components.are_inks ? ColourSpace::tint : ColourSpace::gray;
  if (components.count < 1) return ColourSpace::unknown;
  if (!components.can_be_shown) return ColourSpace::other_colour;
  if (components.count == 3) return ColourSpace::rgb;
  return components.count == 4 ? ColourSpace::cmyk : ColourSpace::other_colour;
}

// A range of up to 8 bits becomes a palette, and a deeper one can only be turned round.
bool heeds_decode(const ImageEntry& image, const std::vector<Object>& decode) {
  if (image.components == 1 && image.bits <= 8) return true;
  const bool is_reversed = image.has_decode && image.decode[0] == 1;
  for (std::size_t i = 0; i < decode.size(); ++i) {
    if (number_or(decode[i], -1) != ((i % 2 == 1) != is_reversed ? 1 : 0)) return false;
  }
  return true;
}

}  // namespace

FilterList::FilterList(const Object& dictionary) {
  for (const Object& filter : items(entry(dictionary, "/Filter"))) names.push_back(name_of(filter));
  std::vector<Object> all_parameters = items(entry(dictionary, "/DecodeParms"));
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

ImageDescription::ImageDescription(const Object& dictionary, const Placing& placing,
                                   Budget& budget) {
  const bool is_mask = is_true(entry(dictionary, "/ImageMask"));
  image.width = integer_or(entry(dictionary, "/Width"), 0);
  image.height = integer_or(entry(dictionary, "/Height"), 0);
  image.bits = is_mask ? 1 : integer_or(entry(dictionary, "/BitsPerComponent"), 1);
  image.components = 1;
  image.has_true_shades = true;
  image.placing = placing;

  const Object space = entry(dictionary, "/ColorSpace");
  const std::vector<Object> parts = items(space);
  if (is_mask) {
    image.colour_space = ColourSpace::gray;
  } else if (!parts.empty() && (name_of(parts[0]) == "/Indexed" || name_of(parts[0]) == "/I")) {
    palette = read_palette(parts, budget);
    image.colour_space = ColourSpace::indexed;
    image.palette = palette.data();
    image.palette_entries = palette.size() / 3;
    const Components base = components_of(palette.empty() ? Object::newNull() : parts[1]);
    image.has_true_shades = !palette.empty() && base.is_direct && !base.are_inks;
  } else {
    const Components components = components_of(space);
    image.colour_space = classify(components);
    image.components = std::max<std::int64_t>(components.count, 1);
    // No gamma changes black or white.
    image.has_true_shades =
        components.is_direct || (image.colour_space == ColourSpace::gray && image.bits == 1);
  }

  const std::vector<Object> decode = items(entry(dictionary, "/Decode"));
  image.has_decode = decode.size() == 2;
  for (int i = 0; i < 2 && image.has_decode; ++i) image.decode[i] = number_or(decode[i], i);
  image.has_other_ranges = !heeds_decode(image, decode);
  image.has_true_shades &= !image.has_other_ranges;
}

Object inline_dictionary(const std::string& text, const Object& resources) {
  constexpr std::size_t kLongest = 1 << 12;
  constexpr std::pair<const char*, const char*> kAbbreviations[] = {
      {"/BPC", "/BitsPerComponent"}, {"/CS", "/ColorSpace"}, {"/D", "/Decode"},
      {"/DP", "/DecodeParms"},       {"/F", "/Filter"},      {"/H", "/Height"},
      {"/IM", "/ImageMask"},         {"/W", "/Width"}};
  if (text.size() > kLongest) return Object::newNull();
  Object dictionary;
  try {
    dictionary = Object::parse("<<" + text + " >>");
  } catch (const std::exception&) {
    return Object::newNull();
  }
  for (const auto& [brief, key] : kAbbreviations) {
    if (dictionary.hasKey(brief)) dictionary.replaceKey(key, dictionary.getKey(brief));
  }
  Object named = entry(entry(resources, "/ColorSpace"), name_of(entry(dictionary, "/ColorSpace")));
  if (!named.isNull()) dictionary.replaceKey("/ColorSpace", named);
  return dictionary;
}

bool is_additive(const Object& space) {
  const Components components = components_of(space);
  return components.count > 0 && components.can_be_shown && !components.are_inks;
}

}  // namespace qcodec::pdf::plugin
