#include "models/bilevel_mix/glyphs/matcher.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <utility>
#include <vector>

#include "codec/fixed_log.h"

namespace qcodec::bilevel_mix {
namespace {

// What a match saves is estimated, in these fractions of a bit.
constexpr int kBit = 64;
constexpr int kSavingOfOutline = 44;
constexpr int kLeastSavingOfOutline = 28;
constexpr int kCostOfSpeck = 80;  // The outline of noise does not repeat.
constexpr int kCostOfDistance = 42;
constexpr int kCostOfDistanceToSingle = 48;
constexpr int kCostOfFounding = 14 * kBit;
constexpr int kCostOfPlacing = 2 * kBit;
constexpr int kLeastSaving = 3 * kBit;

// A glyph that saves less than these percentages of a perfect match is tried in pieces, and is kept
// as a prototype for others.
constexpr int kFairMatch = 70;
constexpr int kPoorMatch = 25;

// Limits on the search. The budget is counted in rows compared.
constexpr std::int64_t kBudgetPerPel = 4;
constexpr std::size_t kMaxTriesOfOneSize = 128;
constexpr std::size_t kMaxNecksInLetter = 2;

struct Match {
  GlyphPrototype* prototype = nullptr;
  Point shift;  // Of the prototype's box from the glyph's.
  Point corner;
  int saving = 0;
};

// A glyph, and its best match so far.
struct Query {
  Query(const PaddedPage& page, const Box& glyph) : box(glyph), shape(page, glyph) {}

  int perfect_saving() const {
    return std::max(kSavingOfOutline * shape.outline() - kCostOfSpeck * shape.specks(),
                    kLeastSavingOfOutline * shape.outline());
  }
  bool saves(int percent) const { return 100 * best.saving >= percent * perfect_saving(); }

  Box box;
  GlyphShape shape;
  Match best;
};

class Matcher {
 public:
  Matcher(const PaddedPage& page, int number, GlyphPrototypes& known, VectorTarget target)
      : page_(page),
        number_(number),
        known_(known),
        distance_(GlyphShape::distance_on(target)),
        allowance_(page),
        budget_(kBudgetPerPel * page.width() * kMaxGlyphSide) {}

  void add_line(const TextLine& text) {
    // One row more, since a prototype's box may be taller than the glyph's.
    const int row = std::max(text.top - kMinGlyphDepth - 1, 0);
    // The budget grows row by row, so that a hard part of the page cannot use it all.
    budget_ += kBudgetPerPel * page_.width() * (row - line_.row);
    line_ = {row, {}};
    for (const Box& box : text.boxes) add_component(box);
    if (!line_.glyphs.empty()) plan_.lines.push_back(line_);
  }

  GlyphPlan take_plan() { return std::move(plan_); }

 private:
  void add_component(const Box& box) {
    Query whole = search(box);
    std::vector<Match> pieces;
    if (!whole.saves(kFairMatch)) pieces = match_pieces(box);
    int saving = 0;
    for (const Match& piece : pieces) saving += piece.saving;
    if (saving <= whole.best.saving) pieces = {whole.best};
    for (const Match& piece : pieces) accept(piece);
    if (whole.saves(kPoorMatch)) return;
    known_.bytes += sizeof(GlyphPrototype) + whole.shape.bytes();
    prototypes_of_size(box.width, box.height).push_back({std::move(whole.shape), {number_, box}});
  }

  // Letters that touch. From the left, each piece ends at whichever neck gives it the best match.
  std::vector<Match> match_pieces(const Box& box) {
    const std::vector<int> cuts = find_cuts(page_, box);
    std::vector<Match> pieces;
    for (std::size_t first = 0; first + 1 < cuts.size() && budget_ > 0;) {
      const std::size_t furthest =
          std::min(first + 1 + kMaxNecksInLetter, cuts.size() - (first == 0 ? 2 : 1));
      std::size_t next = first + 1;
      Match& best = pieces.emplace_back();
      for (std::size_t last = first + 1; last <= furthest; ++last) {
        const Box piece{cuts[first], box.top, cuts[last] - cuts[first], box.height};
        const Match match = search(trimmed(page_, piece)).best;
        if (match.saving > best.saving) {
          best = match;
          next = last;
        }
      }
      first = next;
    }
    return pieces;
  }

  void accept(const Match& match) {
    GlyphPrototype* const prototype = match.prototype;
    if (prototype == nullptr || (prototype->uses == 0 && known_.families == kMaxFamilies)) return;
    if (!allowance_.take(prototype->founder.box)) return;
    if (prototype->uses++ == 0) {
      prototype->family = known_.families++;
      plan_.founders.push_back(prototype->founder);
    }
    prototype->shape.blend(page_, match.corner);
    line_.glyphs.push_back({prototype->family, match.corner});
    ++known_.glyphs;
  }

  Query search(const Box& box) {
    Query query(page_, box);
    // The likeliest sizes first: a good match early lets later comparisons stop sooner.
    for (const int wider : {0, -1, 1, -2, 2, -3, 3}) {
      for (const int taller : {0, -1, 1, -2, 2, -3, 3}) {
        try_size(query, box.width + wider, box.height + taller);
      }
    }
    if (const Match centred = query.best; centred.prototype != nullptr) {
      for (const Point step : kSidesOfPel)
        try_prototype(query, *centred.prototype, centred.shift + step);
    }
    if (query.best.saving <= kLeastSaving) query.best = {};
    return query;
  }

  void try_size(Query& query, int width, int height) {
    if (std::min(width, height) < 1 || std::max(width, height) > kMaxGlyphSide) return;
    std::vector<GlyphPrototype>& prototypes = prototypes_of_size(width, height);
    const std::size_t tries = std::min(prototypes.size(), kMaxTriesOfOneSize);
    for (std::size_t age = 0; age < tries && budget_ > 0; ++age, --budget_) {
      GlyphPrototype& prototype = prototypes[prototypes.size() - 1 - age];
      const bool finished =
          prototype.founder.page < number_ || prototype.founder.box.bottom() < line_.row;
      if (finished &&
          2 * std::abs(query.shape.ink() - prototype.shape.ink()) <= query.shape.outline()) {
        try_prototype(query, prototype, query.shape.alignment(prototype.shape));
      }
    }
  }

  void try_prototype(Query& query, GlyphPrototype& prototype, Point shift) {
    const Point corner = query.box.corner() + shift;
    if (std::max(std::abs(shift.x), std::abs(shift.y)) > GlyphShape::kMaxShift ||
        !can_announce(
            {corner.x, corner.y, prototype.founder.box.width, prototype.founder.box.height},
            line_.row, page_)) {
      return;
    }
    budget_ -= query.box.height * divide_up(query.box.width, 64);
    const int at_best = query.perfect_saving() - naming_cost(prototype);
    const int lead = at_best - query.best.saving;
    if (lead <= 0) return;
    const int cost = prototype.uses == 0 ? kCostOfDistanceToSingle : kCostOfDistance;
    const int saving = at_best - cost * distance_(query.shape, prototype.shape, shift, lead / cost);
    if (saving > query.best.saving) query.best = {&prototype, shift, corner, saving};
  }

  int naming_cost(const GlyphPrototype& prototype) const {
    if (prototype.uses == 0) return kCostOfFounding;
    const std::int64_t rarity = fixed_log2(known_.glyphs + 16) - fixed_log2(prototype.uses);
    return kCostOfPlacing + static_cast<int>(rarity * kBit >> kLogFractionBits);
  }

  std::vector<GlyphPrototype>& prototypes_of_size(int width, int height) {
    std::vector<std::vector<GlyphPrototype>>& by_width = known_.by_height_and_width[height];
    by_width.resize(kMaxGlyphSide + 1);
    return by_width[width];
  }

  const PaddedPage& page_;
  int number_;
  GlyphPrototypes& known_;
  GlyphShape::Distance distance_;
  GlyphAllowance allowance_;
  GlyphPlan plan_;
  GlyphLine line_;
  std::int64_t budget_;
};

}  // namespace

GlyphPlan match_glyphs(const PaddedPage& page, int number, const std::vector<TextLine>& lines,
                       GlyphPrototypes& prototypes, VectorTarget target) {
  // The search starts from the end, and may not reach the front.
  for (auto& by_width : prototypes.by_height_and_width) {
    for (std::vector<GlyphPrototype>& of_size : by_width)
      std::stable_partition(of_size.begin(), of_size.end(),
                            [](const GlyphPrototype& prototype) { return prototype.uses == 0; });
  }
  Matcher matcher(page, number, prototypes, target);
  for (const TextLine& line : lines) matcher.add_line(line);
  return matcher.take_plan();
}

}  // namespace qcodec::bilevel_mix
