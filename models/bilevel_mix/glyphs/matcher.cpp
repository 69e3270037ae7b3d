#include "models/bilevel_mix/glyphs/matcher.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <utility>
#include <vector>

#include "codec/fixed_log.h"
#include "models/bilevel_mix/glyphs/lines.h"
#include "models/bilevel_mix/glyphs/shape.h"

namespace qcodec::bilevel_mix {
namespace {

constexpr int kMinPageWidth = 32;
constexpr int kMaxPageHeight = 1 << 24;

// What a match saves is estimated, in these fractions of a bit.
constexpr int kBit = 64;
constexpr int kSavingOfOutline = 37;
constexpr int kCostOfDistance = 45;
constexpr int kCostOfDistanceToSingle = 42;  // Less, since a single glyph has its own noise.
constexpr int kCostOfFounding = 14 * kBit;
constexpr int kCostOfPlacing = 2 * kBit;
constexpr int kLeastSaving = 3 * kBit;

// A glyph that saves less than these percentages of a perfect match is tried in pieces, and is kept
// as a model for others.
constexpr int kFairMatch = 40;
constexpr int kPoorMatch = 25;

// Limits on the search. The budget is counted in rows compared.
constexpr std::int64_t kBudgetPerPel = 4;
constexpr std::size_t kMaxTriesOfOneSize = 128;
constexpr std::size_t kMaxNecksInLetter = 2;

// A family, or a lone glyph that may yet found one.
struct Model {
  GlyphShape shape;
  Box founder;
  int family = 0;
  int uses = 0;
};

struct Match {
  Model* model = nullptr;
  Point shift;  // Of the model's box from the glyph's.
  Point corner;
  int saving = 0;
};

// A glyph, and its best match so far.
struct Query {
  Query(const PaddedPage& page, const Box& glyph) : box(glyph), shape(page, glyph) {}

  int perfect_saving() const { return kSavingOfOutline * shape.outline(); }
  bool saves(int percent) const { return 100 * best.saving >= percent * perfect_saving(); }

  Box box;
  GlyphShape shape;
  Match best;
};

class Matcher {
 public:
  explicit Matcher(const PaddedPage& page) : page_(page), allowance_(page) {}

  void add_line(const TextLine& text) {
    // One row more, since a model's box may be taller than the glyph's.
    const int row = text.top - kMinGlyphDepth - 1;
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
    if (!whole.saves(kPoorMatch))
      models_of_size(box.width, box.height).push_back({std::move(whole.shape), box});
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
    Model* const model = match.model;
    if (model == nullptr || (model->uses == 0 && plan_.founders.size() == kMaxFamilies)) return;
    if (!allowance_.take(model->founder)) return;
    if (model->uses++ == 0) {
      model->family = static_cast<int>(plan_.founders.size());
      plan_.founders.push_back(model->founder);
    }
    model->shape.blend(page_, match.corner);
    line_.glyphs.push_back({model->family, match.corner});
    ++glyphs_;
  }

  Query search(const Box& box) {
    Query query(page_, box);
    // The likeliest sizes first: a good match early lets later comparisons stop sooner.
    for (const int wider : {0, -1, 1, -2, 2, -3, 3}) {
      for (const int taller : {0, -1, 1, -2, 2, -3, 3}) {
        try_size(query, box.width + wider, box.height + taller);
      }
    }
    if (const Match centred = query.best; centred.model != nullptr) {
      for (const Point step : kSidesOfPel) try_model(query, *centred.model, centred.shift + step);
    }
    if (query.best.saving <= kLeastSaving) query.best = {};
    return query;
  }

  void try_size(Query& query, int width, int height) {
    if (std::min(width, height) < 1 || std::max(width, height) > kMaxGlyphSide) return;
    std::vector<Model>& models = models_of_size(width, height);
    const std::size_t tries = std::min(models.size(), kMaxTriesOfOneSize);
    for (std::size_t age = 0; age < tries && budget_ > 0; ++age, --budget_) {
      Model& model = models[models.size() - 1 - age];
      const bool finished = model.founder.bottom() < line_.row;
      if (finished &&
          2 * std::abs(query.shape.ink() - model.shape.ink()) <= query.shape.outline()) {
        try_model(query, model, query.shape.alignment(model.shape));
      }
    }
  }

  void try_model(Query& query, Model& model, Point shift) {
    const Point corner = query.box.corner() + shift;
    if (std::max(std::abs(shift.x), std::abs(shift.y)) > GlyphShape::kMaxShift ||
        !can_announce({corner.x, corner.y, model.founder.width, model.founder.height}, line_.row,
                      page_)) {
      return;
    }
    budget_ -= query.box.height * divide_up(query.box.width, 64);
    const int at_best = query.perfect_saving() - naming_cost(model);
    const int lead = at_best - query.best.saving;
    if (lead <= 0) return;
    const int cost = model.uses == 0 ? kCostOfDistanceToSingle : kCostOfDistance;
    const int saving = at_best - cost * query.shape.distance(model.shape, shift, lead / cost);
    if (saving > query.best.saving) query.best = {&model, shift, corner, saving};
  }

  int naming_cost(const Model& model) const {
    if (model.uses == 0) return kCostOfFounding;
    const std::int64_t rarity = fixed_log2(glyphs_ + 16) - fixed_log2(model.uses);
    return kCostOfPlacing + static_cast<int>(rarity * kBit >> kLogFractionBits);
  }

  std::vector<Model>& models_of_size(int width, int height) {
    std::vector<std::vector<Model>>& by_width = models_[height];
    by_width.resize(kMaxGlyphSide + 1);
    return by_width[width];
  }

  const PaddedPage& page_;
  GlyphAllowance allowance_;
  GlyphPlan plan_;
  GlyphLine line_;
  std::array<std::vector<std::vector<Model>>, kMaxGlyphSide + 1> models_;
  std::int64_t budget_ = 0;
  int glyphs_ = 0;
};

}  // namespace

GlyphPlan match_glyphs(const PaddedPage& page) {
  if (page.width() < kMinPageWidth || page.width() > kMaxGlyphPageWidth ||
      page.height() > kMaxPageHeight)
    return {};
  Matcher matcher(page);
  for (const TextLine& line : find_text_lines(page)) matcher.add_line(line);
  return matcher.take_plan();
}

}  // namespace qcodec::bilevel_mix
