#include "models/bilevel_mix/match.h"

#include <algorithm>
#include <cstddef>

#include "models/bilevel_mix/tally.h"

namespace qcodec::bilevel_mix {
namespace {

constexpr int kPlaceBits = 17;
constexpr int kHashedRows = 4;
constexpr int kWindowLeft = 12;
constexpr int kWindowWidth = 28;
constexpr int kMaxColumnStreak = 31;
constexpr int kMaxRowStreak = 127;

}  // namespace

MatchModel::MatchModel(const PaddedPage& page, const PaddedPage* reference, Point offset)
    : page_(page),
      reference_{reference, offset},
      columns_(page.row_bytes() + 2),
      places_(std::size_t{1} << kPlaceBits) {}

MatchModel::Match MatchModel::find(Point at, bool quiet) {
  column_ = at.x / 8 + 1;
  Source& chosen = columns_[column_].source;
  std::array<Source, 6> candidates{reference_};
  if (!quiet) {
    candidates = {chosen,     columns_[column_ - 1].source, columns_[column_ + 1].source,
                  reference_, nudged(chosen, at),           look_up(at)};
  } else if (const Point there = at + reference_.offset;
             reference_.page == nullptr || reference_.page->eight_pels(there.x, there.y) == 0) {
    return {};
  }

  const Window here = window_at(page_, at);
  const Source* best = nullptr;
  int least = INT32_MAX;
  for (const Source* source = candidates.begin(); source != candidates.end(); ++source) {
    const Point there = at + source->offset;
    if (source->page == nullptr || there.x < 0 || there.x >= source->page->width() ||
        std::find(candidates.cbegin(), source, *source) != source) {
      continue;
    }
    const Window window = window_at(*source->page, there);
    int misfit = 0;
    for (std::size_t up = 0; up < window.size(); ++up) misfit += count_ones(window[up] ^ here[up]);
    if (misfit < least) {
      least = misfit;
      best = source;
    }
  }
  if (best == nullptr) return {};

  chosen = *best;
  const Point there = at + chosen.offset;
  Match match{.quality = std::min(1 + bit_length(least), kQualities - 1)};
  for (int i = 0; i < 3; ++i)
    match.rows[i] = chosen.page->word(there.x - PaddedPage::kMargin, there.y - 1 + i);
  return match;
}

void MatchModel::learn(bool hit, bool has_ink) {
  int& streak = columns_[column_].streak;
  if (!hit) {
    streak = streak_ = 0;
  } else if (has_ink) {
    streak = std::min(streak + 1, kMaxColumnStreak);
    streak_ = std::min(streak_ + 1, kMaxRowStreak);
  }
}

int MatchModel::streak_context() const {
  return 4 * bit_length(columns_[column_].streak) + bit_length(streak_) / 2;
}

MatchModel::Window MatchModel::window_at(const PaddedPage& page, Point at) {
  Window window{page.word(at.x - kWindowLeft, at.y) & top_bits(kWindowLeft)};
  for (int up = 1; up < std::ssize(window); ++up)
    window[up] = page.word(at.x - kWindowLeft, at.y - up) & top_bits(kWindowWidth);
  return window;
}

// Only whole bytes enter the table. Each asks from another of its pels, so that a repeat at any
// distance is soon found.
MatchModel::Source MatchModel::look_up(Point at) {
  const auto place_for = [&](int x) -> Point& {
    std::uint64_t pels = 0;
    for (int up = 1; up <= kHashedRows; ++up)
      pels = pels << 16 | page_.word(x - 8, at.y - up) >> 48;
    return places_[mix_hash(0, pels) >> (64 - kPlaceBits)];
  };
  const int x = at.x + (at.x / 8 + at.y) % 8;
  const Point place = place_for(x);
  place_for(at.x) = at;
  return place.y == 0 ? Source{} : Source{&page_, {place.x - x, place.y - at.y}};
}

// Two scans of one form are skewed against each other, so their offset drifts across the page.
MatchModel::Source MatchModel::nudged(Source source, Point at) const {
  if (source.page != reference_.page) return {};
  return {source.page, source.offset + kSidesOfPel[(at.x / 8 + at.y) % kSidesOfPel.size()]};
}

}  // namespace qcodec::bilevel_mix
