#include "models/bilevel_mix/reference_search.h"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstdlib>
#include <numeric>
#include <vector>

namespace qcodec::bilevel_mix {
namespace {

constexpr int kPagesTried = 2;
constexpr int kBlockSide = PaddedPage::kWordPels;
constexpr int kLeastEdgesInBlock = 64;
constexpr int kLeastPercentRepeated = 10;

using Profile = std::vector<std::int64_t>;

// How the amount of ink changes from column to column, and from row to row.
struct Profiles {
  explicit Profiles(const PaddedPage& page) : columns(page.width()), rows(page.height()) {
    for (int y = 0; y < page.height(); ++y) {
      for (int x = 0; x < page.width(); x += 64) {
        const std::uint64_t pels = page.word(x, y) & top_bits(std::min(64, page.width() - x));
        if (pels == 0) continue;
        rows[y] += count_ones(pels);
        const std::uint64_t before = page.word(x - 8, y) << 7 & top_bits(1);
        for (std::uint64_t edges = pels & ~(pels >> 1 | before); edges != 0; edges &= edges - 1)
          ++columns[x + 63 - std::countr_zero(edges)];
      }
    }
    std::adjacent_difference(columns.begin(), columns.end(), columns.begin());
    std::adjacent_difference(rows.begin(), rows.end(), rows.begin());
  }

  Profile columns;
  Profile rows;
};

// The shift at which two profiles correlate best.
int best_shift(const Profile& mine, const Profile& theirs) {
  int best = 0;
  std::int64_t highest = 0;
  for (int shift = -Reference::kReach; shift <= Reference::kReach; ++shift) {
    const auto end = std::min(std::ssize(mine), std::ssize(theirs) - shift);
    std::int64_t sum = 0;
    for (int i = std::max(0, -shift); i < end; ++i) sum += mine[i] * theirs[i + shift];
    if (sum > highest) {
      highest = sum;
      best = shift;
    }
  }
  return best;
}

// The share of the page's edges that lie in blocks which differ from the other page's only by what
// a scanner's noise would explain.
int percent_repeated(const PaddedPage& page, const PaddedPage& other, Point offset) {
  std::int64_t all = 0;
  std::int64_t repeated = 0;
  for (int top = 0; top < page.height(); top += kBlockSide) {
    for (int x = 0; x + kBlockSide <= page.width(); x += kBlockSide) {
      const bool overlaps = x + offset.x >= 0 && x + offset.x + kBlockSide <= other.width();
      int edges = 0;
      int misfit = 0;
      for (int y = top; y < top + kBlockSide; ++y) {
        const std::uint64_t pels = page.word(x, y);
        if (pels == 0) continue;
        const std::uint64_t theirs = overlaps ? other.word(x + offset.x, y + offset.y) : 0;
        edges += count_ones(pels & ~(pels << 1 & page.word(x, y - 1)) & top_bits(kBlockSide));
        misfit += count_ones((pels ^ theirs) & top_bits(kBlockSide));
      }
      all += edges;
      if (edges >= kLeastEdgesInBlock && 2 * misfit < edges) repeated += edges;
    }
  }
  return static_cast<int>(100 * repeated / std::max<std::int64_t>(all, 1));
}

}  // namespace

std::optional<Reference> find_reference(const PaddedPage& page,
                                        const std::deque<PaddedPage>& earlier) {
  const auto count = static_cast<int>(earlier.size());
  if (count == 0) return std::nullopt;
  const Profiles mine(page);
  std::optional<Reference> best;
  int highest = kLeastPercentRepeated - 1;
  for (int number = count - 1; number >= std::max(0, count - kPagesTried); --number) {
    const Profiles theirs(earlier[number]);
    const Point offset{best_shift(mine.columns, theirs.columns),
                       best_shift(mine.rows, theirs.rows)};
    if (const int percent = percent_repeated(page, earlier[number], offset); percent > highest) {
      highest = percent;
      best = {number, offset};
    }
  }
  return best;
}

}  // namespace qcodec::bilevel_mix
