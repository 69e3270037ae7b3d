#include "tools/reference/models/bilevel_mix/numbers.h"

namespace reference::bilevel_mix {

Int Numbers::number(const NumberContexts& contexts) {
  const auto bit = [&](Int n, Int v) {
    return memory_.version == Version::one ? bit_by_tallies(contexts, 32 * v + n)
                                           : bit_by_network(contexts, n, v);
  };
  Int n = 0;
  while (n < 18 && bit(n, 0) == 1) ++n;
  if (n == 0) return 0;
  Int v = 1;
  for (Int i = 1; i < n; ++i) v = 2 * v + bit(n, v);
  return v;
}

int Numbers::bit_by_tallies(const NumberContexts& contexts, Int node) {
  const auto& [field, a, b, more, guess] = contexts;
  const std::uint64_t h = mix(mix(0, field), node);
  Tally& t0 = tallies_[h >> 47];
  Tally& t1 = tallies_[mix(h, 2 * a) >> 47];
  Tally& t2 = tallies_[mix(h, 2 * b + 1) >> 47];
  Tally& t3 = tallies_[mix(mix(h, 2 * a), b) >> 47];
  const Int ones = t1.ones + (field != 0 ? t2.ones : 0);
  const Int total = t1.total + (field != 0 ? t2.total : 0);
  Int p = ((ones << 16) + 12 * t0.chance()) / (total + 12);
  p = ((t3.ones << 16) + 12 * p) / (t3.total + 12);
  const int result = decide(decoder_, clamp(p, 1, 65535));
  for (Tally* t : {&t0, &t1, &t2, &t3}) t->add(result);
  return result;
}

int Numbers::bit_by_network(const NumberContexts& contexts, Int n, Int v) {
  const auto& [field, a, b, more, guess] = contexts;
  const Int left = n - bit_length(v);
  const Int split = v == 0 ? two_to(n) : (2 * v + 1) << (left - 1);
  const Value stage = {v == 0 ? min(n, 7) : 8 + min(left, 7), 16};
  const Value field_and_stage = join({{field, 5}, stage});
  Value detail = join({{field == 3, 2}, {a, 32}, {min(v == 0 ? n : 4 * n + v, 15), 16}});
  if (field < 3) detail.v = 0;
  const std::uint64_t h = mix(mix(0, field), 32 * v + n);
  const auto key = [h](Int k, std::uint64_t c) { return mix(mix(h, k), c); };

  Network& network = memory_.network;
  Patterns& patterns = memory_.number_patterns;
  network.start(kUnits);
  network.add_outputs(kNumberOutputs, {field_and_stage});
  network.add_inputs(kNumberInputs, {field_and_stage, detail,
                                     join({stage, q(guess == 0 ? -32 : split - guess, 1, 32)})});
  network.add_inputs(kNumberStates + 840 * field,
                     {patterns.recall(h), patterns.recall(key(1, a)), patterns.recall(key(2, b)),
                      patterns.recall(mix(key(3, a), b)), patterns.recall(key(4, more[0])),
                      patterns.recall(key(5, more[1])), patterns.recall(key(6, more[2]))});
  const int result = decide(decoder_, network.predict());
  network.learn(result);
  patterns.learn(result);
  return result;
}

}  // namespace reference::bilevel_mix
