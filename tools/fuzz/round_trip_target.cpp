#include <array>

#include "container/reader.h"
#include "imageio/archive/encode.h"
#include "tools/fuzz/codings.h"
#include "tools/fuzz/targets.h"

namespace qcodec::fuzz {

namespace {

// The first bytes of an input.
struct Choices {
  std::uint8_t width;
  std::uint8_t height;
  std::uint8_t depth;  // Bilevel if odd.
  std::uint8_t coding;
  std::uint8_t stretch;  // How many pels each byte of the input stands for. 224 and up for colour.
};

// Repeats `bytes` as often as it takes, so that a short input gives runs and patterns.
Page draw_page(const Choices& choices, ByteView bytes, int most_bytes) {
  constexpr std::array kMaxSamples = {2, 3, 15, 100, 255, 256, 1000, 4095, 65535};
  const int max_sample =
      choices.depth % 2 != 0 ? 1 : kMaxSamples[choices.depth / 2 % kMaxSamples.size()];
  Page page;
  const int most_pels = max_sample == 1 ? 8 * most_bytes : most_bytes;
  const int width = 1 + choices.width % most_pels;
  page.info.shape = {width, 1 + choices.height % (most_pels / width), max_sample};
  const RasterSpan plane = page.planes.emplace_back(page.info.shape).span();
  for (std::size_t i = 0; i < plane.pels(); ++i) {
    const std::size_t at = i / (1 + choices.stretch % 32);
    int value = bytes[at % bytes.size()];
    if (plane.bilevel()) value = bytes[at / 8 % bytes.size()] >> at % 8;
    if (plane.wide())
      value = bytes[2 * at % bytes.size()] << 8 | bytes[(2 * at + 1) % bytes.size()];
    plane.set_sample(i % plane.width, i / plane.width, value % (max_sample + 1));
  }
  return page;
}

// Each further plane is drawn from the input without one more of its first bytes.
Page draw_colour_page(const Choices& choices, ByteView bytes, int most_bytes) {
  Page page = draw_page(choices, bytes, most_bytes / 2);
  page.info.channels.space = choices.stretch % 2 == 0 ? ColourSpace::rgb : ColourSpace::cmyk;
  while (page.planes.size() < page.info.channels.size()) {
    const ByteView rest = bytes.subspan(page.planes.size() % bytes.size());
    page.planes.push_back(draw_page(choices, rest, most_bytes / 2).planes[0]);
  }
  return page;
}

Bytes encode(const Page& page, const CodingOptions& coding) {
  EncodeOptions options;
  options.coding = coding;
  options.verify = false;
  Workers workers;
  MemoryStore file;
  encode_pages(MemoryPages({page}), file, options, workers);
  return file.take();
}

bool try_round_trip(ByteView input, bool mixing) {
  if (input.size() <= sizeof(Choices)) return false;
  const auto choices = load_little_endian<Choices>(input.data());
  const auto draw = choices.stretch >= 224 ? draw_colour_page : draw_page;
  const Page page = draw(choices, input.subspan(sizeof choices), mixing ? 256 : 1024);
  const std::vector<CodingOptions> codings =
      mixing ? mixing_codings() : quick_codings(page.info.shape.bilevel());
  CodingOptions coding = codings[choices.coding % codings.size()];

  const Bytes bytes = encode(page, coding);
  const MemorySource file(bytes);
  Workers workers;
  require(Reader(file).decode_page(0, workers) == page, "the page differs");

  const std::vector<VectorTarget> targets = supported_vector_targets();
  coding.target = targets[input.size() % targets.size()];
  require(encode(page, coding) == bytes, "the bytes depend on the vector target");
  return true;
}

}  // namespace

bool round_trip(ByteView input) { return try_round_trip(input, false); }

bool round_trip_mix(ByteView input) { return try_round_trip(input, true); }

}  // namespace qcodec::fuzz
