#include "container/repair/partial_stripe.h"

#include <algorithm>

#include "container/repair/succeeds.h"
#include "models/raster/operations.h"

namespace qcodec {

namespace {

constexpr std::size_t kShortestZeroedRun = 32;

// After the first difference, fewer rows than this may agree by chance.
constexpr int kFewestLaterRows = 16;

// The rows as the model sees them, as far as it gets. The others keep `sample`.
Raster decode_with_filler(Bytes& payload, std::size_t sound, std::uint8_t filler, int sample,
                          const PlaneCoding& coding, const RasterShape& shape,
                          const StripeDecoder& decode) {
  std::fill(payload.begin() + sound, payload.end(), filler);
  PlaneCoding plain = coding;
  plain.inverted = false;
  plain.levels.clear();
  Raster seen(shape);
  fill(seen.span(), sample);
  succeeds([&] { decode(payload, plain, seen.span()); });
  return seen;
}

bool has_equal_rows(RasterView rows) {
  const auto first = rows.rows(0, 1).data();
  for (int y = 1; y < rows.height; ++y) {
    if (!std::ranges::equal(rows.rows(y, 1).data(), first)) return false;
  }
  return true;
}

}  // namespace

std::optional<std::size_t> find_zeroed_run(ByteView payload) {
  const auto run = std::search_n(payload.begin(), payload.end(), kShortestZeroedRun, 0);
  if (run == payload.end()) return std::nullopt;
  return run - payload.begin();
}

// Decodes twice, with the lowest and with nearly the highest code after the sound bytes. Rows that
// come out the same do not depend on what is lost, whatever the model.
std::vector<bool> decode_partly(Bytes payload, std::size_t sound, const PlaneCoding& coding,
                                RasterSpan rows, const StripeDecoder& decode) {
  constexpr std::uint8_t kHighFiller = 0xFE;  // After 0xFF, a Q-Coder expects stuffed bits.
  const RasterShape shape = coding.coded_shape(rows);
  const Raster low = decode_with_filler(payload, sound, 0, 0, coding, shape, decode);
  const Raster high =
      decode_with_filler(payload, sound, kHighFiller, shape.max_sample, coding, shape, decode);
  const auto agree = [&](int y) {
    const RasterView row = low.view().rows(y, 1);
    return std::ranges::equal(row.data(), high.view().rows(y, 1).data()) && obeys_shape(row);
  };

  std::vector<bool> kept(rows.height);
  for (int first = 0, end = 0; first < rows.height; first = ++end) {
    while (end < rows.height && agree(end)) ++end;
    if (end == first) continue;
    // A model may code some rows after those below them, as `edges` does with pictures.
    const RasterView seen = low.view().rows(first, end - first);
    if (first > 0 && (seen.height < kFewestLaterRows || has_equal_rows(seen))) continue;
    const RasterSpan place = rows.rows(first, seen.height);
    if (coding.inverted) {
      invert(seen, place);
    } else if (!coding.levels.empty()) {
      unpack_levels(seen, coding.levels, place);
    } else {
      std::ranges::copy(seen.data(), place.row(0));
    }
    std::fill(kept.begin() + first, kept.begin() + end, true);
  }
  return kept;
}

}  // namespace qcodec
