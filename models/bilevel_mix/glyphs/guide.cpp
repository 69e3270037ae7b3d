#include "models/bilevel_mix/glyphs/guide.h"

#include <algorithm>
#include <bit>

namespace qcodec::bilevel_mix {
namespace {

constexpr std::size_t kMaxVoters = 32;
constexpr int kPlaneRows = 4 + 8 + 1;
constexpr int kFullVote = 255;
constexpr int kMisfitOfPel = 64;
constexpr int kMisfitRows = 16;  // The time constant of a misfit.
constexpr int kWordPels = PaddedPage::kWordPels;

// Eight pels as eight bytes, the leftmost lowest.
constexpr auto kSpread = [] {
  std::array<std::uint64_t, 256> table{};
  for (std::uint64_t pels = 0; pels < 256; ++pels) {
    for (int i = 0; i < 8; ++i) table[pels] |= (pels >> (7 - i) & 1) << 8 * i;
  }
  return table;
}();

// The end levels are kept for unanimous votes.
constexpr auto kLevelOfVote = [] {
  std::array<std::uint8_t, kFullVote + 1> table{};
  for (int vote = 1; vote <= kFullVote; ++vote)
    table[vote] = 1 + (GlyphGuide::kTopLevel - 1) * vote / kFullVote;
  return table;
}();

// Scales the weights so that they add up to exactly a full vote.
template <typename Voters>
void normalise_weights(Voters& voters) {
  int total = 0;
  for (const auto& voter : voters) total += voter.weight;
  const auto scale = divide_up<std::int64_t>(std::int64_t{kFullVote} << 24, total);
  int sum = 0;
  int given = 0;
  for (auto& voter : voters) {
    sum += voter.weight;
    voter.weight = static_cast<int>(sum * scale >> 24) - given;
    given += voter.weight;
  }
}

}  // namespace

GlyphGuide::GlyphGuide(const PaddedPage& page)
    : page_(page),
      stride_(page.width() + 2 * PaddedPage::kMargin),
      planes_(kPlaneRows * stride_),
      painted_to_(page.width()) {}

void GlyphGuide::found_family(const Box& founder) {
  families_.push_back({{founder.grown(1).corner()}});
}

void GlyphGuide::expect(int family, const Box& box) {
  expected_.push_back({family, box.grown(1), {}});
}

GlyphGuide::Rows GlyphGuide::paint(int y) {
  for (std::uint8_t* row : {sharp(y), sharp(y + 1), broad(y + 2), trust()}) {
    std::fill_n(row - PaddedPage::kMargin, stride_, 0);
  }
  for (Expected& glyph : expected_) {
    if (y > glyph.frame.top) update_misfits(glyph, y - 1);
    if (y == glyph.frame.bottom()) add_to_family(glyph);
  }
  std::erase_if(expected_, [y](const Expected& glyph) { return y == glyph.frame.bottom(); });
  for (Expected& glyph : expected_) {
    if (y + 2 == glyph.frame.top) choose_voters(glyph);
    if (y + 2 >= glyph.frame.top) paint_glyph(glyph, y);
  }
  return {{sharp(y - 1), sharp(y), sharp(y + 1)},
          {broad(y - 2), broad(y - 1), broad(y), broad(y + 1), broad(y + 2)},
          trust()};
}

// In a small family, copies moved by a pel vote as well.
void GlyphGuide::choose_voters(Expected& glyph) const {
  const std::vector<Point>& members = families_[glyph.family].members;
  glyph.members = members.size();
  for (const Point corner : members) glyph.voters.push_back({corner});
  for (const Point corner : members) {
    if (glyph.voters.size() + kSidesOfPel.size() > kMaxVoters) break;
    for (const Point step : kSidesOfPel) {
      glyph.voters.push_back({corner + step, 2 * kMisfitOfPel});
    }
  }
}

void GlyphGuide::update_misfits(Expected& glyph, int y) const {
  const Box& frame = glyph.frame;
  for (Voter& voter : glyph.voters) voter.misfit -= voter.misfit / kMisfitRows;
  for (int x = 0; x < frame.width; x += kWordPels) {
    const std::uint64_t mask = top_bits(std::min(kWordPels, frame.width - x));
    const std::uint64_t pels = page_.word(frame.left + x, y);
    for (Voter& voter : glyph.voters) {
      const std::uint64_t vote = page_.word(voter.corner.x + x, voter.corner.y + y - frame.top);
      voter.misfit += kMisfitOfPel * count_ones((pels ^ vote) & mask);
    }
  }
  glyph.least_misfit = std::ranges::min(glyph.voters, {}, &Voter::misfit).misfit;
}

void GlyphGuide::weigh_equally(Expected& glyph) {
  for (std::size_t i = 0; i < glyph.voters.size(); ++i)
    glyph.voters[i].weight = i < glyph.members ? 1 : 0;
  normalise_weights(glyph.voters);
}

// Weight falls exponentially with misfit, and more gently the noisier even the best voter is.
void GlyphGuide::weigh_by_fit(Expected& glyph) {
  const std::int64_t steepness = (32 << 16) / (glyph.least_misfit + 4 * kMisfitOfPel);
  for (Voter& voter : glyph.voters) {
    const std::int64_t eighths =
        std::min<std::int64_t>((voter.misfit - glyph.least_misfit) * steepness >> 16, 127);
    voter.weight = static_cast<int>((16 - (eighths & 7)) << 10 >> (eighths >> 3));
  }
  normalise_weights(glyph.voters);
}

void GlyphGuide::paint_glyph(Expected& glyph, int y) {
  weigh_equally(glyph);
  paint_vote(glyph, y + 2, broad(y + 2));
  weigh_by_fit(glyph);
  paint_vote(glyph, y, sharp(y));
  paint_vote(glyph, y + 1, sharp(y + 1));
  if (y >= glyph.frame.top) paint_trust(glyph, y);
}

// Trust is the family's size in octaves, above three bits for the noise.
void GlyphGuide::paint_trust(const Expected& glyph, int y) {
  const Box& frame = glyph.frame;
  const int size = std::min<int>(std::bit_width(glyph.members) - 1, 4);
  const auto misfit_rate = static_cast<unsigned>(glyph.least_misfit / (kMisfitRows * frame.width));
  int noise = 3 + std::min<int>(std::bit_width(misfit_rate), 3);
  if (glyph.least_misfit == 0) noise = families_[glyph.family].exact ? 1 : 2;
  const int left = std::max(frame.left, 0);
  const int count = std::min(frame.right(), page_.width()) - left;
  std::fill_n(trust() + left, count, 8 * size + noise);
  std::fill_n(painted_to_.begin() + left, count, y + 1);
}

// Where frames overlap, the higher level stays.
void GlyphGuide::paint_vote(const Expected& glyph, int y, std::uint8_t* levels) const {
  const Box& frame = glyph.frame;
  if (y < frame.top || y >= frame.bottom()) return;
  constexpr int kStep = 32;
  for (int x = 0; x < frame.width; x += kStep) {
    std::array<std::uint64_t, kStep / 8> sums{};
    for (const Voter& voter : glyph.voters) {
      if (voter.weight == 0) continue;
      const std::uint64_t pels = page_.word(voter.corner.x + x, voter.corner.y + y - frame.top);
      for (int i = 0; i < kStep / 8; ++i)
        sums[i] += kSpread[pels >> (56 - 8 * i) & 0xFF] * voter.weight;
    }
    const auto votes = std::bit_cast<std::array<std::uint8_t, kStep>>(sums);
    std::uint8_t* const out = levels + frame.left + x;
    for (int i = 0; i < std::min(kStep, frame.width - x); ++i) {
      out[i] = std::max(out[i], kLevelOfVote[votes[i]]);
    }
  }
}

void GlyphGuide::add_to_family(const Expected& glyph) {
  Family& family = families_[glyph.family];
  family.exact = glyph.least_misfit == 0;
  if (family.members.size() == kMaxVoters) family.members.pop_back();
  family.members.insert(family.members.begin(), glyph.frame.corner());
}

}  // namespace qcodec::bilevel_mix
