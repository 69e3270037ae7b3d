#include "tools/reference/coders/lanes.h"

#include "tools/reference/coders/range_coder.h"

namespace reference {

LanesDecoder::LanesDecoder(Fields& fields, int contexts) {
  frequency_ = decode_tables(fields.string(), contexts);
  spill_ = LowFirstReader(fields.string());
  for (Int& state : state_) {
    state = two_to(15) + fields.number(0, two_to(31) - two_to(15) - 1, "a lane's state");
  }
  words_ = Fields(fields.string());
}

std::vector<LanesDecoder::PerToken> LanesDecoder::decode_tables(View string, int contexts) {
  RangeDecoder decoder(string);
  NumberModel s;
  NumberModel r[8];
  std::vector<PerToken> tables;
  Int size = 0;
  PerToken before{};
  for (int context = 0; context < contexts; ++context) {
    size += s.signed_number(decoder);
    require(size >= 0 && size <= 64, "the size of a table of lanes is out of range");
    PerToken root{};
    Int left = 0;
    Int left_before = 0;
    for (int t = 0; t < size; ++t) {
      const Int g = (left + 1) * (before[t] + 1) * 2 / (left_before + 1) + 1;
      const Int guess = min(g, 126) / 2 - 1;
      const Int m = t == 0 ? 7 : bit_length(max(guess, 0));
      root[t] = guess + r[m].signed_number(decoder);
      require(root[t] >= 0 && root[t] <= 63, "a root in a table of lanes is out of range");
      left = root[t];
      left_before = before[t];
    }
    tables.push_back(frequencies(root));
    before = root;
  }
  decoder.finish();
  return tables;
}

LanesDecoder::PerToken LanesDecoder::frequencies(const PerToken& root) {
  Int squares = 0;
  for (const Int r : root) squares += r * r;
  const auto rare = [&](Int r) { return r * r * 960 < squares; };

  Int shared = 1024;
  Int common = 0;
  for (const Int r : root) {
    if (!rare(r)) common += r * r;
    if (rare(r) && r > 0) --shared;
  }
  if (common == 0) return {};  // The context has no table.

  PerToken frequency{};
  Int sum = 0;
  Int given = 0;
  for (int t = 0; t < 64; ++t) {
    if (rare(root[t])) {
      frequency[t] = root[t] > 0 ? 1 : 0;
    } else {
      sum += root[t] * root[t];
      frequency[t] = (sum * shared + common / 2) / common - given;
      given += frequency[t];
    }
  }
  return frequency;
}

Int LanesDecoder::decode(int lane, int context) {
  const PerToken& frequency = frequency_[context];
  Int& x = state_[lane];
  const Int slot = x & 1023;
  x >>= 10;

  int t = 0;
  Int start = 0;
  while (slot >= start + frequency[t]) {
    start += frequency[t++];
    require(t < 64, "a context of lanes is used but has no table");
  }
  const Int lead = t < 16 ? t : 4 + t % 4;
  const Int bits = t < 16 ? 0 : t / 4 - 2;

  Int plain = 0;
  if (t < 32) {
    plain = x & (two_to(bits) - 1);
    x >>= bits;
  } else {
    plain = spill_.read(bits);
  }
  x = x * frequency[t] + slot - start;
  if (x < two_to(15)) x = (x << 16) | words_.fixed(2);
  return (lead << bits) + plain;
}

void LanesDecoder::finish() const {
  for (const Int state : state_) require(state == two_to(15), "a lane ends in the wrong state");
  require(words_.empty(), "words of lanes are left over");
  require(!spill_.has_bytes_left(), "the spill of lanes is too long");
}

}  // namespace reference
