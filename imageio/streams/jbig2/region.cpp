#include "imageio/streams/jbig2/region.h"

#include <algorithm>
#include <span>
#include <vector>

#include "codec/mq_coder.h"
#include "imageio/streams/compression.h"
#include "imageio/streams/corrections.h"
#include "imageio/streams/jbig2/big_endian.h"
#include "models/bilevel/row_window.h"

namespace qcodec::jbig2 {

namespace {

constexpr unsigned kMmrFlag = 1;
constexpr unsigned kTemplateShift = 1;
constexpr unsigned kTypicalFlag = 8;
constexpr unsigned kKnownFlags = 15;
constexpr unsigned kLastCombination = static_cast<unsigned>(Combination::replace);

// A pel of a template, and its value in the context that typical prediction shares.
struct TemplatePel {
  PelOffset place;
  bool typical;
};

// Figures 3 to 6 and 8 to 11. The adaptive pels come first, and a header says where they are.
// clang-format off
constexpr TemplatePel kTemplate0[] = {
    {{}, false}, {{}, false}, {{}, true}, {{}, true},
    {{-1, 2}, false}, {{0, 2}, false}, {{1, 2}, true},
    {{-2, 1}, true}, {{-1, 1}, true}, {{0, 1}, false}, {{1, 1}, false}, {{2, 1}, true},
    {{-4, 0}, false}, {{-3, 0}, true}, {{-2, 0}, false}, {{-1, 0}, true}};
constexpr TemplatePel kTemplate1[] = {
    {{}, false},
    {{-1, 2}, false}, {{0, 2}, false}, {{1, 2}, true}, {{2, 2}, true},
    {{-2, 1}, true}, {{-1, 1}, true}, {{0, 1}, false}, {{1, 1}, false}, {{2, 1}, true},
    {{-3, 0}, true}, {{-2, 0}, false}, {{-1, 0}, true}};
constexpr TemplatePel kTemplate2[] = {
    {{}, true},
    {{-1, 2}, false}, {{0, 2}, false}, {{1, 2}, true},
    {{-2, 1}, true}, {{-1, 1}, true}, {{0, 1}, false}, {{1, 1}, false},
    {{-2, 0}, false}, {{-1, 0}, true}};
constexpr TemplatePel kTemplate3[] = {
    {{}, true},
    {{-3, 1}, false}, {{-2, 1}, true}, {{-1, 1}, true}, {{0, 1}, false}, {{1, 1}, false},
    {{-4, 0}, false}, {{-3, 0}, true}, {{-2, 0}, false}, {{-1, 0}, true}};
// clang-format on
constexpr std::span<const TemplatePel> kTemplates[] = {kTemplate0, kTemplate1, kTemplate2,
                                                       kTemplate3};

std::size_t adaptive_count(const RegionHeader& header) {
  if (header.mmr) return 0;
  return header.template_number == 0 ? header.adaptive.size() : 1;
}

// Contexts all start alike, so it does not matter that ours are numbered otherwise.
struct Contexts {
  static constexpr std::size_t kUnshared = std::size_t{1} << kContextBits;

  explicit Contexts(const RegionHeader& header) {
    std::vector<PelOffset> places;
    std::vector<bool> values;
    bool can_occur = true;  // An adaptive pel may lie on another, which it contradicts.
    for (std::size_t i = 0; TemplatePel pel : kTemplates[header.template_number]) {
      if (i < adaptive_count(header)) pel.place = header.adaptive[i++];
      const auto same = std::ranges::find(places, pel.place);
      if (same != places.end()) {
        can_occur &= values[same - places.begin()] == pel.typical;
      } else {
        places.push_back(pel.place);
        values.push_back(pel.typical);
      }
    }
    pels = make_template(places);
    const auto bits = assign_bits(places);
    for (std::size_t i = 0; i < places.size(); ++i) typical |= std::size_t{values[i]} << bits[i];
    if (!can_occur) typical = kUnshared;
  }

  PelTemplate pels;
  std::size_t typical = 0;
  std::vector<MqState> states = std::vector<MqState>(kUnshared + 1);
};

// The row above the first is white.
bool repeats_row_above(RasterView pels, int y) {
  const ByteView row(pels.row(y), pels.row_bytes());
  if (y > 0) return std::equal(row.begin(), row.end(), pels.row(y - 1));
  return std::ranges::count(row, 0) == std::ssize(row);
}

// A typical row is not coded, as it repeats the one above. `would_skip(y)` says whether an encoder
// takes row y for such a one, and a decoder hears of each row by `done(y, typical)`.
template <typename Coder, typename Byte, typename WouldSkip, typename Done>
void code_rows(Coder& coder, const RegionHeader& header, RasterRef<Byte> pels, WouldSkip would_skip,
               Done done) {
  Contexts contexts(header);
  RowWindow window(pels, contexts.pels, best_vector_target());
  bool typical = false;
  for (int y = 0; y < pels.height; ++y) {
    if (header.typical_prediction)
      typical ^= coder.code(contexts.states[contexts.typical], typical != would_skip(y));
    if constexpr (Coder::kDecoding) {
      if (typical && y > 0) std::copy_n(pels.row(y - 1), pels.row_bytes(), pels.row(y));
    }
    typical ? window.pass_row(pels) : window.code_row(coder, contexts.states.data(), pels);
    done(y, typical);
  }
}

RowFormat mmr_format(const RasterShape& shape) {
  return {.compression = Compression::g4,
          .bits = static_cast<std::size_t>(shape.width),
          .rows = shape.height};
}

Bytes decode_mmr(ByteView code, RasterSpan pels) {
  const MemorySource source(code);
  PieceReader input(source, {0, code.size()});
  const auto decoder = kG4.decoder(mmr_format(pels), input);
  for (int y = 0; y < pels.height; ++y) decoder->read_row({pels.row(y), pels.row_bytes()});
  StripTrace trace = decoder->finish();
  if (trace.bad_rows > 0) throw_bad_data("a JBIG2 region has broken rows");
  return std::move(trace.corrections);
}

Bytes encode_mmr(RasterView pels, ByteView corrections) {
  MemoryStore code;
  BitWriter output(code);
  const auto encoder = kG4.encoder(mmr_format(pels), corrections, output);
  for (int y = 0; y < pels.height; ++y) encoder->write_row({pels.row(y), pels.row_bytes()});
  encoder->finish();
  output.finish();
  return code.take();
}

int take_side(ByteView& data) {
  const std::uint32_t side = take_number(data, 4);
  if (side == 0 || side > RasterShape::kMaxSide) throw_bad_data("a JBIG2 region has no size");
  return static_cast<int>(side);
}

int take_signed_byte(ByteView& data) { return static_cast<std::int8_t>(take_number(data, 1)); }

}  // namespace

Bytes write_header(const RegionHeader& header) {
  Bytes data;
  put32(data, header.shape.width);
  put32(data, header.shape.height);
  put32(data, header.x);
  put32(data, header.y);
  data.push_back(static_cast<std::uint8_t>(header.combination));
  data.push_back((header.mmr ? kMmrFlag : 0) | header.template_number << kTemplateShift |
                 (header.typical_prediction ? kTypicalFlag : 0));
  for (const PelOffset& pel : std::span(header.adaptive).first(adaptive_count(header))) {
    data.push_back(static_cast<std::uint8_t>(pel.right));
    data.push_back(static_cast<std::uint8_t>(-pel.up));
  }
  return data;
}

RegionHeader take_header(ByteView& data) {
  RegionHeader header;
  header.shape.width = take_side(data);
  header.shape.height = take_side(data);
  header.x = take_number(data, 4);
  header.y = take_number(data, 4);
  const unsigned combination = take_number(data, 1);
  const unsigned flags = take_number(data, 1);
  if (combination > kLastCombination || flags > kKnownFlags)
    throw Uncodable("a JBIG2 region with colour or an extended template");
  header.combination = static_cast<Combination>(combination);
  header.mmr = (flags & kMmrFlag) != 0;
  header.template_number = static_cast<int>(flags >> kTemplateShift & 3);
  header.typical_prediction = (flags & kTypicalFlag) != 0;
  for (PelOffset& pel : std::span(header.adaptive).first(adaptive_count(header))) {
    pel.right = take_signed_byte(data);
    pel.up = -take_signed_byte(data);
    if (!pel.valid()) throw Uncodable("a JBIG2 template that reaches too far");
  }
  return header;
}

// A step of the corrections is a row that repeats the one above. It differs if it was coded anyway.
Bytes decode_region(const RegionHeader& header, ByteView code, RasterSpan pels) {
  if (header.mmr) return decode_mmr(code, pels);
  MqDecoder decoder(code);
  CorrectionWriter corrections;
  code_rows(
      decoder, header, pels, [](int /*y*/) { return false; },
      [&](int y, bool typical) {
        if (typical) {
          corrections.agree();
        } else if (header.typical_prediction && repeats_row_above(pels, y)) {
          corrections.differ();
        }
      });
  return corrections.take();
}

Bytes encode_region(const RegionHeader& header, RasterView pels, ByteView corrections) {
  if (header.mmr) return encode_mmr(pels, corrections);
  MqEncoder encoder;
  CorrectionReader reader(corrections);
  code_rows(
      encoder, header, pels, [&](int y) { return repeats_row_above(pels, y) && !reader.differs(); },
      [](int /*y*/, bool /*typical*/) {});
  return encoder.finish();
}

}  // namespace qcodec::jbig2
