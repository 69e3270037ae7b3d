#include "tools/reference/bilevel_mix_lines.h"

namespace reference::bilevel_mix {

int Numbers::bit(int field, Int a, Int b, Int node) {
  const std::uint64_t h = mix(mix(0, field), node);
  Tally& t0 = tallies_[h >> 47];
  Tally& t1 = tallies_[mix(h, 2 * a) >> 47];
  Tally& t2 = tallies_[mix(h, 2 * b + 1) >> 47];
  Tally& t3 = tallies_[mix(mix(h, 2 * a), b) >> 47];
  const Int ones = t1.ones + (field != 0 ? t2.ones : 0);
  const Int total = t1.total + (field != 0 ? t2.total : 0);
  Int p = ((ones << 16) + 12 * t0.chance()) / (total + 12);
  p = ((t3.ones << 16) + 12 * p) / (t3.total + 12);
  const int result = decide(decoder_, clamp(p, 1, 65535));
  for (Tally* t : {&t0, &t1, &t2, &t3}) t->add(result);
  return result;
}

Int Numbers::number(int field, Int a, Int b) {
  Int n = 0;
  while (n < 18 && bit(field, a, b, n) == 1) ++n;
  if (n == 0) return 0;
  Int v = 1;
  for (Int i = 1; i < n; ++i) v = 2 * v + bit(field, a, b, 32 * v + n);
  return v;
}

LineReader::LineReader(RangeDecoder& decoder, const Shape& stripe, const Pels& page, Guide& guide)
    : decoder_(decoder),
      stripe_(stripe),
      guide_(guide),
      components_(page, stripe.width),
      numbers_(decoder),
      allowance_(2 * stripe.pels()) {}

void LineReader::list_components(Int y) {
  for (const Box& box : components_.ended_before_row(y)) {
    if (box.width + box.height < 6 || max(box.width, box.height) > 255) continue;
    list_[guide_.framed_to(box.left + box.width / 2) >= box.bottom()].push_back(box);
  }
}

void LineReader::read_lines(Int y) {
  while (tallied(decoder_, more_lines_) == 1) read_line(y);
}

void LineReader::read_line(Int y) {
  constexpr Int kNone = -1;
  Int a = 0;
  Int b = 0;
  Int last = kNone;
  Int last_right = 0;
  while (const Int symbol = numbers_.number(0, a, b)) {
    const Int number = symbol == 1 ? found_family() : symbol - 2;
    require(number < std::ssize(families_), "a glyph's family does not exist");
    Family& g = families_[number];

    const auto [left, depth, spaced] =
        last == kNone ? place_first(g) : place_after(families_[last], last_right, g);
    const Box box = {left, y + depth, g.width, g.height};
    require(depth >= 3 && depth <= 1023 && left >= 0 && box.right() <= stripe_.width &&
                box.bottom() <= stripe_.height,
            "a glyph is out of place");
    allowance_ -= (g.width + 8) * (g.height + 8);
    require(allowance_ >= 0, "a stripe has too many glyphs");
    guide_.expect(number, box);

    b = spaced ? 0 : a;
    a = g.symbol;
    last = number;
    last_right = box.right();
  }
  require(last != kNone, "a line has no glyph");
}

Int LineReader::found_family() {
  const Int number = std::ssize(families_);
  require(number < 32768, "a stripe has too many families of glyphs");
  const std::vector<Box>& list = list_[tallied(decoder_, founder_list_)];
  require(!list.empty(), "a family of glyphs has no founder");
  const Box& founder = list[uniform(decoder_, std::ssize(list))];
  families_.push_back({number + 2, founder.width, founder.height});
  guide_.found_family(founder);
  return number;
}

LineReader::Place LineReader::place_first(const Family& g) {
  indent_ += numbers_.signed_number(1, 0, 0);
  const Int depth = numbers_.number(2, 0, 0);
  base_ = {};
  base_.move(16 * (depth + g.height) - g.drop.value);
  return {indent_, depth, true};
}

LineReader::Place LineReader::place_after(Family& last, Int last_right, Family& g) {
  const Int gap = usual_.value + last.after.value + g.before.value;
  const Int doubt = 4 * min(min(last.after.support, g.before.support), 3) + (((gap + 8) >> 2) & 3);
  const Int excess = numbers_.signed_number(3, doubt, g.symbol);
  const Int left = last_right + ((gap + 8) >> 4) + excess;

  const Int tolerance = 2 + g.height / 8;
  if (abs(excess) <= tolerance) {
    const Int error = 16 * (left - last_right) - gap;
    for (Measure* m : {&last.after, &g.before}) {
      m->support = min(m->support + 1, 16);
      m->move(error / (m->support + 1));
    }
    usual_.move(error / 16);
  }
  return {left, read_foot(g) - g.height, excess > tolerance};
}

Int LineReader::read_foot(Family& g) {
  Measure& drop = g.drop;
  const Int low = base_.value + drop.value;
  const Int doubt = 8 * min(min(drop.support, 3 * base_.support), 3) + (((low + 8) >> 1) & 7);
  const Int foot =
      ((low + 8) >> 4) + numbers_.signed_number(4, doubt, drop.support > 0 ? g.symbol : 0);

  const Int error = 16 * foot - low;
  if (abs(error) <= 56) {
    drop.support = min(drop.support + 1, 16);
    drop.move(error / drop.support);
    base_.support = min(base_.support + 1, 2);
    base_.move((16 * foot - base_.value - drop.value) / 2);
  } else if (base_.support == 0) {
    if (drop.support > 0) base_.move(error);
  } else if (drop.support > 1) {
    drop.support /= 2;
    --base_.support;
  } else {
    drop.move(error);
    drop.support = 1;
  }
  return foot;
}

}  // namespace reference::bilevel_mix
