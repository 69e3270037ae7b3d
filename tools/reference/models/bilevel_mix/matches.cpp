#include "tools/reference/models/bilevel_mix/matches.h"

namespace reference::bilevel_mix {

Matches::Matches(const Pels& page, bool used, const MatchSource& reference)
    : page_(page),
      reference_(reference),
      source_(used ? ceil_div(page.width(), 8) : 0),
      places_(used ? two_to(17) : 0),
      streak_(source_.size()) {}

void Matches::find(Int x, Int y, bool quiet) {
  quality_ = 0;
  Int least = std::numeric_limits<Int>::max();
  for (const MatchSource& candidate : quiet ? std::vector{reference_} : candidates(x, y)) {
    const auto [page, dx, dy] = candidate;
    if (page == nullptr || x + dx < 0 || x + dx >= page->width()) continue;
    if (quiet && page->slice(x + dx, y + dy, 8) == 0) continue;
    const Int its_misfit = misfit(candidate, x, y);
    if (its_misfit >= least) continue;
    least = its_misfit;
    source_[x / 8] = candidate;
    quality_ = min(1 + bit_length(least), 7);
    for (Int j = -1; j <= 1; ++j) window_[1 + j] = page->slice(x + dx - 1, y + dy + j, 10);
  }
}

// For a byte that is not quiet.
std::vector<MatchSource> Matches::candidates(Int x, Int y) {
  const Int c = x / 8;
  std::vector<MatchSource> list = {source_[c]};
  if (c > 0) list.push_back(source_[c - 1]);
  if (c + 1 < std::ssize(source_)) list.push_back(source_[c + 1]);
  list.push_back(reference_);
  if (source_[c].page == reference_.page) {
    const Point move = kMoves[(c + y) % 4];
    list.push_back({source_[c].page, source_[c].dx + move.x, source_[c].dy + move.y});
  }
  const Int s = (c + y) % 8;
  const auto [px, py] = place(x + s, y);
  place(x, y) = {x, y};
  if (py > 0) list.push_back({&page_, px - x - s, py - y});
  return list;
}

Point& Matches::place(Int x, Int y) {
  std::uint64_t block = 0;
  for (Int up = 1; up <= 4; ++up) block = (block << 16) + page_.slice(x - 8, y - up, 16);
  return places_[mix(0, block) >> 47];
}

Int Matches::misfit(const MatchSource& source, Int x, Int y) const {
  Int count = 0;
  for (Int j = -6; j <= 0; ++j) {
    const Int columns = j == 0 ? 12 : 28;
    const Int theirs = source.page->slice(x + source.dx - 12, y + source.dy + j, columns);
    count += std::popcount<std::uint64_t>(theirs ^ page_.slice(x - 12, y + j, columns));
  }
  return count;
}

Tally& Matches::misses(Int x, bool quiet, Int predicted) {
  return misses_[bit_length(streak_[x / 8])][bit_length(run_) / 2][quiet][predicted != 0];
}

void Matches::learn(Int x, Int byte, Int predicted) {
  Int& streak = streak_[x / 8];
  if (byte != predicted) {
    streak = 0;
    run_ = 0;
  } else if (byte != 0) {
    streak = min(streak + 1, 31);
    run_ = min(run_ + 1, 127);
  }
}

}  // namespace reference::bilevel_mix
