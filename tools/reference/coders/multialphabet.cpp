#include "tools/reference/coders/multialphabet.h"

#include <numeric>

namespace reference {

int MultialphabetDecoder::scale(Int n) {
  int s = 0;
  while ((n << s) < 0xC000) ++s;
  return s;
}

void MultialphabetDecoder::narrow(Int start, Int size) {
  c_.subtract(start);
  const int s = scale(size);
  a_ = size << s;
  c_.shift(s);
}

int MultialphabetDecoder::symbol(SymbolContext& context) {
  auto& [n, last] = context;
  const Int total = std::accumulate(n.begin(), n.end(), Int{0});
  const Int rest = total - n[last];
  int s = scale(total);
  if ((rest << s) >= a_) --s;

  int found = 0;
  if (c_.value() >= (rest << s)) {
    found = last;
    narrow(rest << s, a_ - (rest << s));
  } else {
    Int q = 0;
    for (; found == last || (c_.value() >> s) >= q + n[found]; ++found) {
      if (found != last) q += n[found];
    }
    narrow(q << s, n[found] << s);
  }

  if (total > 0x8400) {
    for (Int& count : n) count -= (count + 6) >> 3;
  }
  n[found] += 24;
  if (n[found] > n[last]) last = found;
  return found;
}

MultialphabetDecoder::Context MultialphabetDecoder::start(Prior prior) {
  Context context = {{2, 2}};
  context.n[prior.mps] = 2 * odds(prior.qe);
  return context;
}

int MultialphabetDecoder::decode(Context& context) {
  auto& n = context.n;
  const int mps = n[1] > n[0] ? 1 : 0;
  const Int low = n[1 - mps];
  const Int total = n[0] + n[1];
  const Int split = a_ - (low << scale(total));
  const int decision = c_.value() >= split ? 1 - mps : mps;
  if (decision == mps) {
    narrow(0, split);
  } else {
    narrow(split, a_ - split);
  }

  if (low > 64 || total + 4 > 0xBFFF) {
    for (Int& count : n) count = (count + 1) >> 1;
  }
  n[decision] += 4;
  return decision;
}

Int MultialphabetDecoder::plain(Int bits) {
  Int number = 0;
  for (Int i = 0; i < bits; ++i) {
    c_.shift(1);
    const bool bit = c_.value() >= a_;
    if (bit) c_.subtract(a_);
    number = 2 * number + bit;
  }
  return number;
}

}  // namespace reference
