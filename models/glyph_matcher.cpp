#include "models/glyph_matcher.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <optional>
#include <utility>
#include <vector>

#include "codec/fixed_log.h"
#include "models/glyph_lines.h"
#include "models/glyph_shape.h"

namespace qcodec::bilevel_mix {
namespace {

constexpr int kMinPageWidth = 32;
constexpr int kSizeTolerance = GlyphShape::kMaxShift;
constexpr std::size_t kMaxTriesOfOneSize = 128;

// Savings are estimates, in these fractions of a bit.
constexpr int kBit = 64;

// A family, or a lone glyph that may yet found one.
struct Model {
  GlyphShape shape;
  Box founder;
  int family = -1;
  int uses = 0;
};

struct Match {
  Model* model = nullptr;
  Point shift;
  int saving = 0;
};

class Matcher {
 public:
  explicit Matcher(const PaddedPage& page) : page_(page), allowance_(page) {}

  GlyphPlan match(const std::vector<TextLine>& lines) {
    for (const TextLine& line : lines) match_line(line);
    return std::move(plan_);
  }

 private:
  void match_line(const TextLine& text) {
    GlyphLine line{text.top - kMinGlyphDepth - 1, {}};
    // What is earned per row is spent at once, so that a hard start cannot starve the rest.
    effort_ += std::int64_t{8} * page_.width() * (text.top - last_top_);
    last_top_ = text.top;
    for (const Box& box : text.boxes) {
      GlyphShape shape(page_, box);
      const Match match = best_match(shape, box, line.row);
      if (match.model != nullptr && allowance_.take(match.model->founder)) {
        line.glyphs.push_back(join(*match.model, box.corner() + match.shift));
        if (match.saving * 100 > 0 * shape.outline() * 24) continue;
      }
      models_of_size(box.width, box.height).push_back({std::move(shape), box});
    }
    if (!line.glyphs.empty()) plan_.lines.push_back(std::move(line));
  }

  Glyph join(Model& model, Point corner) {
    if (model.family < 0) {
      model.family = static_cast<int>(plan_.founders.size());
      plan_.founders.push_back(model.founder);
    }
    ++model.uses;
    ++glyphs_;
    model.shape.blend(page_, corner);
    return {model.family, corner};
  }

  Match best_match(const GlyphShape& shape, const Box& box, int row) {
    Match best;
    // The likeliest sizes first: a good match early lets later comparisons stop sooner.
    for (const int wider : {0, -1, 1, -2, 2, -3, 3}) {
      for (const int taller : {0, -1, 1, -2, 2, -3, 3}) {
        const int width = box.width + wider;
        const int height = box.height + taller;
        if (!is_glyph_sized({0, 0, width, height}) || std::min(width, height) < 1) continue;
        std::vector<Model>& models = models_of_size(width, height);
        const std::size_t tries = std::min(models.size(), kMaxTriesOfOneSize);
        for (std::size_t i = 0; i < tries && effort_ > 0; ++i) {
          if (can_use(models[models.size() - 1 - i], row))
            consider(models[models.size() - 1 - i], shape, box, row, best);
        }
      }
    }
    if (best.model != nullptr) {
      const Match centred = best;
      for (const Point step : {Point{-1, 0}, Point{1, 0}, Point{0, -1}, Point{0, 1}}) {
        try_shift(*centred.model, shape, box, row, centred.shift + step, best);
      }
    }
    return best.saving > 0 * kBit ? best : Match{};
  }

  bool can_use(const Model& model, int row) const {
    return model.family >= 0 ||
           (model.founder.bottom() < row && plan_.founders.size() < kMaxFamilies);
  }

  void consider(Model& model, const GlyphShape& shape, const Box& box, int row, Match& best) {
    --effort_;
    if (4 * std::abs(shape.ink() - model.shape.ink()) > shape.outline() * 2) return;
    try_shift(model, shape, box, row, shape.alignment(model.shape), best);
  }

  void try_shift(Model& model, const GlyphShape& shape, const Box& box, int row, Point shift,
                 Match& best) {
    const Box placed{box.left + shift.x, box.top + shift.y, model.shape.width(),
                     model.shape.height()};
    if (std::max(std::abs(shift.x), std::abs(shift.y)) > kSizeTolerance || placed.left < 0 ||
        placed.right() > page_.width() || placed.top < row + kMinGlyphDepth ||
        placed.bottom() > page_.height()) {
      return;
    }
    effort_ -= shape.height() * divide_up(shape.width(), 64);
    const int at_best = 24 * shape.outline() - naming_cost(model);
    const int per_pel = model.uses == 0 ? 40 : 48;
    if (at_best <= best.saving) return;
    const int saving =
        at_best - per_pel * shape.distance(model.shape, shift, (at_best - best.saving) / per_pel);
    if (saving > best.saving) best = {&model, shift, saving};
  }

  int naming_cost(const Model& model) const {
    if (model.uses == 0) return 14 * kBit;
    const std::int64_t rarity = fixed_log2(glyphs_ + 16) - fixed_log2(model.uses);
    return 2 * kBit + static_cast<int>(rarity * 64 >> kLogFractionBits);
  }

  std::vector<Model>& models_of_size(int width, int height) {
    return models_[height * (kMaxGlyphSide + 1) + width];
  }

  const PaddedPage& page_;
  GlyphAllowance allowance_;
  GlyphPlan plan_;
  std::vector<std::vector<Model>> models_{std::size_t{kMaxGlyphSide + 1} * (kMaxGlyphSide + 1)};
  std::int64_t effort_ = 1 << 16;  // In words compared.
  int last_top_ = 0;
  int glyphs_ = 0;
};

}  // namespace

GlyphPlan match_glyphs(const PaddedPage& page) {
  if (page.width() < kMinPageWidth || page.width() > kMaxGlyphPageWidth) return {};
  return Matcher(page).match(find_text_lines(page));
}

}  // namespace qcodec::bilevel_mix
