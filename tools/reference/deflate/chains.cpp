#include "tools/reference/deflate/chains.h"

namespace reference::deflate {
namespace {

Chains::Hash own_hash(const Data& data, Int n) {
  return [&data, n](Int p) { return ((data.u(p, n) << (64 - 8 * n)) * 0x9E3779B97F4A7C15) >> 48; };
}

}  // namespace

void Chains::add(Int e) {
  for (Int p = std::ssize(earlier_); p < e; ++p) {
    std::int32_t& latest = latest_[hash_(p)];
    earlier_.push_back(latest);
    latest = static_cast<std::int32_t>(p);
  }
}

void Chains::omit(Int e) { earlier_.resize(max(e, std::ssize(earlier_)), kNowhere); }

Int Chains::first(Int p) {
  add(p + 1);
  return next(p, p);
}

Int Chains::next(Int p, Int q) const { return p - earlier_[q] < 32768 ? earlier_[q] : kNowhere; }

std::vector<Token> Chains::improvements(Int p, Int beat, Int depth, Int enough, Int reach) {
  std::vector<Token> found;
  for (Int q = first(p); q != kNowhere && depth > 0 && p - q <= reach; q = next(p, q), --depth) {
    // Most positions fail at the byte that would have to be their gain.
    if (p + beat >= data_.horizon) break;
    if (data_.bytes[p + beat] != data_.bytes[q + beat] || data_.common(p, q) <= beat) continue;
    beat = data_.common(p, q);
    found.push_back({beat, p - q});
    if (beat >= enough) break;
  }
  return found;
}

Token Chains::search(Int p, Int beat, Int depth, Int enough, Int reach) {
  const std::vector<Token> found = improvements(p, beat, depth, enough, reach);
  return found.empty() ? Token() : found.back();
}

OwnChains::OwnChains(const Data& data)
    : data_(data), short_(data, own_hash(data, 3)), long_(data, own_hash(data, 6)) {}

std::vector<Token> OwnChains::offers(Int p) {
  std::vector<Token> found = short_.improvements(p, 2, 32, 5, 32767);
  const Int b = found.empty() ? 2 : found.back().length;
  for (const Token& offer : long_.improvements(p, b, 32, 258, 32767)) found.push_back(offer);
  return found;
}

Int OwnChains::ranked(Int p, Int length, Int rank) {
  Chains& chains = length < 6 ? short_ : long_;
  Int q = chains.first(p);
  for (Int i = 0; i < 1024 && q != kNowhere; ++i, q = chains.next(p, q)) {
    if (data_.common(p, q) >= length && rank-- == 0) return q;
  }
  fail("damaged: a match's rank is out of range");
}

}  // namespace reference::deflate
