#include "tools/reference/deflate/row_filters.h"

namespace reference {
namespace {

Int paeth(Int a, Int b, Int c) {
  const Int p = a + b - c;
  if (abs(p - a) <= abs(p - b) && abs(p - a) <= abs(p - c)) return a;
  return abs(p - b) <= abs(p - c) ? b : c;
}

std::uint32_t score_of(View filtered) {
  std::uint32_t score = 0;
  for (const int v : filtered) score += min(v, 256 - v);
  return score;
}

}  // namespace

Bytes RowFilters::filter_pass(const Rows& rows) {
  Bytes data;
  Bytes above(rows.empty() ? 0 : rows[0].size());
  for (const Bytes& row : rows) {
    last_ = choose(row, above);
    is_first_ = false;
    data.push_back(last_);
    append(data, filtered(last_, row, above));
    above = row;
  }
  return data;
}

Bytes RowFilters::filtered(Int filter, View row, View above) const {
  Bytes bytes;
  for (Int i = 0; i < std::ssize(row); ++i) {
    const Int a = i < pel_size_ ? 0 : row[i - pel_size_];
    const Int b = above[i];
    const Int c = i < pel_size_ ? 0 : above[i - pel_size_];
    const Int predictions[5] = {0, a, b, (a + b) / 2, paeth(a, b, c)};
    bytes.push_back((row[i] - predictions[filter]) & 255);
  }
  return bytes;
}

Int RowFilters::choose(View row, View above) {
  if (!is_first_ && steady_) {
    steady_ = !in_.flag(changes_);
    if (steady_) return last_;
  }
  std::pair<std::uint32_t, Int> scores[5];
  for (Int f = 0; f < 5; ++f) scores[f] = {score_of(filtered(f, row, above)), f};
  Int f = std::min({scores[0], scores[1], scores[2], scores[4]}).second;
  const Int c = f + (scores[3] < scores[f] ? 5 : 0);
  for (Int turn = 0; turn <= 3 && !in_.flag(is_filter_[c][last_][turn]); ++turn) f = (f + 1) % 5;
  return f;
}

}  // namespace reference
