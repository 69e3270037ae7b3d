// docs/format/gray.md: tiles, and the order of their pels.

#include "tools/reference/coders/binary_coders.h"
#include "tools/reference/coders/lanes.h"
#include "tools/reference/models/gray_pel.h"
#include "tools/reference/models/gray_ranks.h"
#include "tools/reference/models/models.h"

namespace reference {
namespace gray {
namespace {

class Tile {
 public:
  // Takes the seed and the runs from the front of `fields`.
  Tile(const Shape& shape, Fields& fields)
      : shape_(shape),
        lane_width_(max(4, ceil_div(shape.width, kLanes))),
        records_(kLanes * lane_width_) {
    above_the_top_.s = fields.number(0, shape.largest, "a tile's seed");
    const Int passes = shape.height + ceil_div(shape.width, lane_width_) - 1;
    for (Int run = 0; std::ssize(repeated_) < passes; ++run) {
      const Int count =
          fields.number(min(run, 1), passes - std::ssize(repeated_), "a run of passes");
      repeated_.insert(repeated_.end(), count, run % 2 == 1);
    }
  }

  // `ranks` has `decode(lane, context)`.
  template <class Ranks>
  Samples decode(Ranks& ranks) {
    Samples samples(shape_.pels());
    for (Int pass = 0; pass < std::ssize(repeated_); ++pass) {
      for (Int i = 0; i < lane_width_; ++i) {
        for (int lane = 0; lane < kLanes; ++lane) {
          const Int x = lane * lane_width_ + i;
          const Int y = pass - lane;
          const Record record = repeated_[pass] ? repeat(x, y) : decode_pel(ranks, lane, x, y);
          if (y >= 0) records_[x][y % kRowsKept] = record;
          if (!idle(x, y)) samples[y * shape_.width + x] = record.s;
        }
      }
    }
    return samples;
  }

 private:
  // A pel looks up to three rows up, and the lane to its left is one row further down.
  static constexpr Int kRowsKept = 8;

  bool idle(Int x, Int y) const { return x >= shape_.width || y < 0 || y >= shape_.height; }

  const Record& at(Int x, Int y) const {
    if (x < 0) return at(0, y - 1);
    if (y < 0) return above_the_top_;
    return records_[min(x, kLanes * lane_width_ - 1)][y % kRowsKept];
  }

  Neighbours neighbours(Int x, Int y) const {
    return {.w = at(x - 1, y),
            .ne = at(x + 1, y - 1),
            .n = at(x, y - 1),
            .nw = at(x - 1, y - 1),
            .nee = at(x + 2, y - 1),
            .ww = at(x - 2, y),
            .nne = at(x + 1, y - 2),
            .nn = at(x, y - 2),
            .nnw = at(x - 1, y - 2),
            .nww = at(x - 2, y - 1)};
  }

  Record repeat(Int x, Int y) const {
    Record record = at(x, y - 1);
    record.e = 0;
    return record;
  }

  template <class Ranks>
  Record decode_pel(Ranks& ranks, int lane, Int x, Int y) const {
    const Pel pel(neighbours(x, y), shape_.largest);
    const Int rank = ranks.decode(lane, idle(x, y) ? kIdleContext : pel.context());
    require(rank == 0 || !idle(x, y), "an idle pel has a rank");
    return pel.learn(pel.sample(rank));
  }

  Shape shape_;
  Int lane_width_;
  std::vector<bool> repeated_;  // By pass.
  Record above_the_top_;
  std::vector<std::array<Record, kRowsKept>> records_;  // By column.
};

Samples decode_tile(Fields& fields, Coder coder, const Shape& shape) {
  Tile tile(shape, fields);
  if (coder == Coder::lanes) {
    LanesDecoder ranks(fields, kIdleContext + 1);
    Samples samples = tile.decode(ranks);
    ranks.finish();
    return samples;
  }
  return with_binary_coder(coder, fields.string(), [&]<class Decoder>(Decoder& decoder) {
    constexpr bool kSymbols = std::is_same_v<Decoder, MultialphabetDecoder>;
    std::conditional_t<kSymbols, MultialphabetRanks, BinaryRanks<Decoder>> ranks(decoder);
    return tile.decode(ranks);
  });
}

Samples decode_rectangle(Fields& fields, Coder coder, const Shape& rectangle) {
  const auto part = [](Int n, Int limit) { return ceil_div(n, ceil_div(n, limit)); };
  const Int columns = part(rectangle.width, 4096);
  const Int rows = part(rectangle.height, two_to(22) / max(columns, 512));
  return decode_tiles(rectangle, columns, rows,
                      [&](const Shape& tile) { return decode_tile(fields, coder, tile); });
}

}  // namespace
}  // namespace gray

Samples decode_gray(View code, Coder coder, const Shape& stripe) {
  Fields fields(code);
  const Int n = stripe.pels();
  const bool thin = min(stripe.width, stripe.height) < 8 && n >= 16384;
  Samples samples =
      gray::decode_rectangle(fields, coder, thin ? Shape{512, n / 512, stripe.largest} : stripe);
  if (thin && n % 512 != 0) {
    const Samples rest = gray::decode_tile(fields, coder, {n % 512, 1, stripe.largest});
    samples.insert(samples.end(), rest.begin(), rest.end());
  }
  fields.finish();
  return samples;
}

}  // namespace reference
