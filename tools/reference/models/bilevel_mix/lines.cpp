#include "tools/reference/models/bilevel_mix/lines.h"

namespace reference::bilevel_mix {
namespace {

// A miss in sixteenths of a pel, unless it is too large to tell anything.
Int near(Int v) { return abs(v) < 32 ? v : 0; }

}  // namespace

LineReader::LineReader(RangeDecoder& decoder, const Pels& page, Guide& guide, Memory& memory)
    : decoder_(decoder),
      page_(page),
      guide_(guide),
      glyphs_(memory.glyphs),
      components_(page, page.width()),
      numbers_(decoder, memory),
      allowance_(2 * page.width() * page.height()) {}

void LineReader::list_components(Int y) {
  for (const Box& box : components_.ended_before_row(y)) {
    if (box.width + box.height < 6 || max(box.width, box.height) > 255) continue;
    const bool f = guide_.framed_to(box.left + box.width / 2) >= box.bottom();
    glyphs_.list[f].push_back({&page_, box});
  }
}

void LineReader::read_lines(Int y) {
  while (tallied(decoder_, glyphs_.more_lines) == 1) read_line(y);
}

void LineReader::read_line(Int y) {
  Line line;
  while (const Int symbol =
             numbers_.number({0, line.a, line.b, {latest(3), line.word, latest(6)}})) {
    require(symbol - 2 < std::ssize(glyphs_.families), "a glyph's family does not exist");
    Family& g = symbol == 1 ? found_family() : glyphs_.families[symbol - 2];

    Place place;
    if (line.last == nullptr) {
      place = place_first(g);
    } else {
      read_left(line, g, place);
      read_foot(line, g, place);
    }
    const Box box = {place.left, y + place.depth, g.width, g.height};
    require(place.depth >= 3 && place.depth <= 1023 && box.left >= 0 &&
                box.right() <= page_.width() && box.bottom() <= page_.height(),
            "a glyph is out of place");
    allowance_ -= (g.width + 8) * (g.height + 8);
    require(allowance_ >= 0, "a stripe has too many glyphs");
    guide_.expect(g, box, place.alignment);

    line = {.a = g.symbol,
            .b = place.spaced ? 0 : line.a,
            .last = &g,
            .last_right = box.right(),
            .word = mix(place.spaced ? 0 : line.word, g.symbol),
            .last_excess = clamp(place.excess, -3, 3),
            .rises = 7 * (line.rises % 7) + clamp(place.rise, -3, 3) + 3};
    if (place.spaced && place.excess > 0) space_ = place.excess;
    latest_.push_front(g.symbol);
    latest_.pop_back();
  }
  require(line.last != nullptr, "a line has no glyph");
}

std::uint64_t LineReader::latest(Int k) const {
  std::uint64_t h = 0;
  for (Int i = 0; i < k; ++i) h = mix(h, latest_[i]);
  return h;
}

Family& LineReader::found_family() {
  const Int number = std::ssize(glyphs_.families);
  require(number < 32768, "there are too many families of glyphs");
  const std::vector<Component>& list = glyphs_.list[tallied(decoder_, glyphs_.founder_list)];
  require(!list.empty(), "a family of glyphs has no founder");
  const auto [page, box] = list[uniform(decoder_, std::ssize(list))];
  const Corner corner = {page, box.frame().left, box.frame().top};
  glyphs_.families.push_back({number + 2, box.width, box.height, {corner}});
  return glyphs_.families.back();
}

LineReader::Place LineReader::place_first(const Family& g) {
  indent_ += numbers_.signed_number({1});
  const Int depth = numbers_.number({2});
  base_ = {};
  base_.move(16 * (depth + g.height) - g.drop.value);
  return {indent_, depth};
}

void LineReader::read_left(const Line& line, Family& g, Place& place) {
  Measure& after = line.last->after;
  const Int gap = glyphs_.usual.value + after.value + g.before.value;
  const Int detail = 4 * min(min(after.support, g.before.support), 3) + (((gap + 8) >> 2) & 3);
  const Int s = g.symbol;
  const More more = {mix(latest(1), s), mix(line.word, s),
                     mix(mix(0, detail), line.last_excess + 3)};
  place.excess = numbers_.signed_number({3, detail, s, more, 2 * space_});
  place.left = line.last_right + ((gap + 8) >> 4) + place.excess;

  const Int tolerance = 2 + g.height / 8;
  const Int error = 16 * (place.left - line.last_right) - gap;
  place.spaced = place.excess > tolerance;
  place.alignment.aside = near(-error);
  if (abs(place.excess) > tolerance) return;
  for (Measure* m : {&after, &g.before}) {
    m->support = min(m->support + 1, 16);
    m->move(error / (m->support + 1));
  }
  glyphs_.usual.move(error / 16);
}

void LineReader::read_foot(const Line& line, Family& g, Place& place) {
  Measure& drop = g.drop;
  const Int low = base_.value + drop.value;
  const Int detail = 8 * min(min(drop.support, 3 * base_.support), 3) + (((low + 8) >> 1) & 7);
  const Int b = drop.support > 0 ? g.symbol : 0;
  const More more = {mix(latest(1), b), mix(mix(0, detail), line.rises % 7),
                     mix(mix(0, detail), line.rises)};
  place.rise = numbers_.signed_number({4, detail, b, more});
  const Int foot = ((low + 8) >> 4) + place.rise;
  place.depth = foot - g.height;

  const Int error = 16 * foot - low;
  place.alignment.under = near(-error);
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
}

}  // namespace reference::bilevel_mix
