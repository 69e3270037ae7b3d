#include "tools/reference/models/bilevel_mix/guide.h"

#include <numeric>

namespace reference::bilevel_mix {

void Guide::paint_before_row(Int y) {
  sharp_.clear(y);
  sharp_.clear(y + 1);
  broad_.clear(y + 2);  // Its place last held a row far above.
  std::ranges::fill(trust_, 0);

  for (Glyph& glyph : expected_) {
    if (y > glyph.frame.top) update_misfits(glyph, y);
    if (y == glyph.frame.bottom()) join_family(glyph);
  }
  std::erase_if(expected_, [y](const Glyph& glyph) { return y == glyph.frame.bottom(); });

  for (Glyph& glyph : expected_) {
    if (y + 2 == glyph.frame.top) choose_voters(glyph);
    if (y + 2 >= glyph.frame.top) paint_glyph(glyph, y);
    if (y >= glyph.frame.top) set_trust(glyph, y);
  }
}

int Guide::pel_for(const Glyph& glyph, const Voter& voter, Int x, Int r) {
  const Corner& corner = voter.corner;
  return corner.page->at(corner.x + x - glyph.frame.left, corner.y + r - glyph.frame.top);
}

void Guide::update_misfits(Glyph& glyph, Int y) const {
  const Box& frame = glyph.frame;
  for (Voter& voter : glyph.voters) {
    Int wrong = 0;
    for (Int x = frame.left; x < frame.right(); ++x)
      wrong += page_.at(x, y - 1) != pel_for(glyph, voter, x, y - 1);
    voter.misfit += 64 * wrong - (voter.misfit >> 4);
  }
}

void Guide::join_family(const Glyph& glyph) const {
  Family& family = *glyph.family;
  family.exact = glyph.least_misfit() == 0;
  family.members.push_front({&page_, glyph.frame.left, glyph.frame.top});
  if (std::ssize(family.members) > most_members_) family.members.pop_back();
}

void Guide::choose_voters(Glyph& glyph) const {
  const std::deque<Corner>& members = glyph.family->members;
  for (const Corner& member : members) glyph.voters.push_back({member, 0});
  glyph.n = std::ssize(members);
  for (const auto [page, x, y] : members) {
    if (std::ssize(glyph.voters) > most_voters_) break;
    for (const Point move : kMoves) glyph.voters.push_back({{page, x + move.x, y + move.y}, 128});
  }
}

void Guide::paint_glyph(const Glyph& glyph, Int y) {
  paint(broad_, y + 2, glyph, std::vector<Int>(glyph.n, 1));

  const Int least = glyph.least_misfit();
  const Int steepness = steepness_numerator_ / (least + 256);
  std::vector<Int> weights;
  for (const Voter& voter : glyph.voters) {
    const Int k = min(((voter.misfit - least) * steepness) >> 16, 127);
    weights.push_back(((16 - k % 8) << 10) >> (k / 8));
  }
  paint(sharp_, y, glyph, weights);
  paint(sharp_, y + 1, glyph, weights);
}

// Voters beyond the end of `weights` have none.
void Guide::paint(GuidePlane& plane, Int r, const Glyph& glyph, const std::vector<Int>& weights) {
  const Box& frame = glyph.frame;
  if (r < frame.top || r >= frame.bottom()) return;
  const Int factor =
      ceil_div(255 * two_to(24), std::accumulate(weights.begin(), weights.end(), Int{0}));

  std::vector<Int> votes(frame.width);
  Int weight_so_far = 0;
  Int shares_before = 0;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    weight_so_far += weights[i];
    const Int share = ((weight_so_far * factor) >> 24) - shares_before;
    if (share == 0) continue;
    shares_before += share;
    for (Int k = 0; k < frame.width; ++k)
      votes[k] += share * pel_for(glyph, glyph.voters[i], frame.left + k, r);
  }
  for (Int k = 0; k < frame.width; ++k) {
    if (votes[k] > 0) plane.raise(frame.left + k, r, 1 + 14 * votes[k] / 255);
  }
}

void Guide::set_trust(Glyph& glyph, Int y) {
  const Box& frame = glyph.frame;
  const Int least = glyph.least_misfit();
  Int noise = 3 + min(bit_length(least / (16 * frame.width)), 3);
  if (least == 0) noise = glyph.family->exact ? 1 : 2;
  for (Int x = max(frame.left, 0); x < min(frame.right(), std::ssize(trust_)); ++x) {
    trust_[x] = 8 * min(bit_length(glyph.n) - 1, 4) + noise;
    owners_[x] = &glyph.alignment;
    framed_to_[x] = y + 1;
  }
  for (Alignment::Axis& axis : glyph.alignment.axes) axis.gain = two_to(24) / axis.information;
}

}  // namespace reference::bilevel_mix
