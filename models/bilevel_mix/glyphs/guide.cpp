#include "models/bilevel_mix/glyphs/guide.h"

#include <algorithm>

namespace qcodec::bilevel_mix {
namespace {

constexpr int kPlaneRows = 4 + 8 + 1;

}  // namespace

GlyphGuide::GlyphGuide(const PaddedPage& page, std::vector<GlyphFamily>& families,
                       const Settings& settings)
    : page_(page),
      families_(families),
      settings_(settings),
      functions_(vote_functions(settings.target)),
      stride_(PaddedPage::kMargin + page.width() + Voters::kSliceWidth),
      planes_(kPlaneRows * stride_),
      painted_to_(page.width()),
      displacements_(page.width()) {}

void GlyphGuide::expect(int family, const Box& box, Point misplacement) {
  expected_.push_back({family, box.grown(1), GlyphDisplacement(misplacement), {}});
}

GlyphGuide::Rows GlyphGuide::paint(int y) {
  for (std::uint8_t* row : {sharp(y), sharp(y + 1), broad(y + 2), trust()}) {
    std::fill_n(row - PaddedPage::kMargin, stride_, 0);
  }
  for (Expected& glyph : expected_) {
    const Box& frame = glyph.frame;
    if (y > frame.top)
      functions_.update_misfits(glyph.voters, y - 1 - frame.top, page_, {frame.left, y - 1});
    if (y == frame.bottom()) add_to_family(glyph);
  }
  std::erase_if(expected_, [y](const Expected& glyph) { return y == glyph.frame.bottom(); });
  for (Expected& glyph : expected_) {
    const int row = y - glyph.frame.top;
    const int left = glyph.frame.left;
    if (row < -2) continue;
    if (row == -2) choose_voters(glyph);
    functions_.vote(glyph.voters, row, {sharp(y) + left, sharp(y + 1) + left, broad(y + 2) + left});
    if (row >= 0) paint_trust(glyph, y);
  }
  return {{sharp(y - 1), sharp(y), sharp(y + 1)},
          {broad(y - 2), broad(y - 1), broad(y), broad(y + 1), broad(y + 2)},
          trust(),
          displacements_.data()};
}

void GlyphGuide::choose_voters(Expected& glyph) const {
  const std::vector<Place>& members = families_[glyph.family].members;
  std::vector<Place> places;
  places.reserve(Voters::kMaxCount);
  places = members;
  for (const auto& [page, corner] : members) {
    if (places.size() + kSidesOfPel.size() > settings_.voters_wanted) break;
    for (const Point step : kSidesOfPel) places.push_back({page, corner + step});
  }
  glyph.voters = Voters(places, static_cast<int>(members.size()), glyph.frame, settings_.sharpness);
}

// Trust is the family's size in octaves, above three bits for the noise.
void GlyphGuide::paint_trust(Expected& glyph, int y) {
  const Box& frame = glyph.frame;
  const Voters& voters = glyph.voters;
  const int size = std::min(bit_length(voters.members) - 1, 4);
  const int misfit_rate = voters.least_misfit / (Voters::kMisfitRows * frame.width);
  int noise = 3 + std::min(bit_length(misfit_rate), 3);
  if (voters.least_misfit == 0) noise = families_[glyph.family].exact ? 1 : 2;
  const int left = std::max(frame.left, 0);
  const int count = std::min(frame.right(), page_.width()) - left;
  std::fill_n(trust() + left, count, 8 * size + noise);
  std::fill_n(painted_to_.begin() + left, count, y + 1);
  std::fill_n(displacements_.begin() + left, count, &glyph.displacement);
  glyph.displacement.start_row();
}

void GlyphGuide::add_to_family(const Expected& glyph) {
  GlyphFamily& family = families_[glyph.family];
  family.exact = glyph.voters.least_misfit == 0;
  if (family.members.size() == settings_.most_members) family.members.pop_back();
  family.members.insert(family.members.begin(), {&page_, glyph.frame.corner()});
}

}  // namespace qcodec::bilevel_mix
