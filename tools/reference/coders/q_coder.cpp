#include "tools/reference/coders/q_coder.h"

namespace reference {
namespace {

constexpr QRow kQ5Table[] = {
    {0xAC1, 0}, {0xA81, 1}, {0xA01, 1}, {0x901, 1}, {0x701, 1}, {0x681, 1}, {0x601, 1}, {0x501, 2},
    {0x481, 2}, {0x441, 2}, {0x381, 2}, {0x301, 2}, {0x2C1, 2}, {0x281, 2}, {0x241, 2}, {0x181, 2},
    {0x121, 2}, {0x0E1, 2}, {0x0A1, 2}, {0x071, 2}, {0x059, 2}, {0x053, 2}, {0x027, 2}, {0x017, 2},
    {0x013, 3}, {0x00B, 2}, {0x007, 3}, {0x005, 2}, {0x003, 3}, {0x001, 2}};

constexpr QRow kQ6Table[] = {
    {0xA81, 0}, {0xA01, 1}, {0x981, 1}, {0x901, 1}, {0x8A1, 1}, {0x7C1, 1}, {0x761, 1}, {0x701, 1},
    {0x6C1, 1}, {0x681, 1}, {0x641, 1}, {0x601, 1}, {0x581, 1}, {0x501, 2}, {0x4C1, 1}, {0x4A1, 1},
    {0x481, 2}, {0x461, 1}, {0x441, 2}, {0x421, 2}, {0x3C1, 1}, {0x381, 1}, {0x341, 1}, {0x301, 1},
    {0x2E1, 2}, {0x2C1, 1}, {0x2A1, 1}, {0x281, 2}, {0x261, 1}, {0x241, 2}, {0x221, 2}, {0x1E1, 1},
    {0x1A1, 2}, {0x181, 1}, {0x161, 2}, {0x141, 1}, {0x131, 2}, {0x121, 2}, {0x0F1, 1}, {0x0E1, 2},
    {0x0C1, 1}, {0x0A1, 2}, {0x091, 2}, {0x079, 1}, {0x071, 2}, {0x061, 1}, {0x053, 2}, {0x049, 2},
    {0x039, 1}, {0x033, 1}, {0x025, 2}, {0x023, 2}, {0x019, 1}, {0x013, 2}, {0x011, 2}, {0x00B, 2},
    {0x009, 2}, {0x007, 2}, {0x005, 2}, {0x003, 2}, {0x001, 2}};

constexpr int kDown[16] = {0, 0, 1, 1, 2, 3, 5, 5, 5, 5, 5, 5, 9, 10, 10, 12};
constexpr int kUp[16] = {0, 0, 1, 1, 1, 2, 2, 2, 2, 2, 3, 3, 3, 4, 7, 7};

struct Age {
  int up;
  int after_mps;
  int down;
  int after_lps;
};

constexpr Age kAges[] = {{6, 1, 0, 0}, {4, 1, 6, 2}, {2, 2, 3, 3}, {1, 4, 1, 4}, {0, 4, 0, 4}};

std::span<const QRow> q_table(Coder coder) {
  if (coder == Coder::q5) return kQ5Table;
  return kQ6Table;
}

}  // namespace

Prior prior_of_start(int start) { return {.mps = start % 2, .qe = kQ5Table[start / 2].qe}; }

QDecoder::QDecoder(Coder coder, View string)
    : coder_(coder), table_(q_table(coder)), string_(string) {
  for (int i = 0; i < 12; ++i) shift();
}

QDecoder::Context QDecoder::start(Prior prior) const {
  int row = 0;
  while (table_[row].qe > prior.qe && row + 1 < std::ssize(table_)) ++row;
  return {.row = row, .mps = prior.mps};
}

int QDecoder::decode(Context& context) {
  const int qe = table_[context.row].qe;
  const bool lps = (x_ >> 8) < qe;
  const int decision = lps ? 1 - context.mps : context.mps;
  if (lps) {
    a_ = qe;
  } else {
    a_ -= qe;
    x_ -= qe << 8;
  }
  update(context, lps, a_ < 0x1000);
  while (a_ < 0x1000) {
    a_ <<= 1;
    shift();
  }
  return decision;
}

void QDecoder::finish() {
  if (b_ == 0xFF) require(string_.byte() == 0, "a code string ends wrongly");
  require(x_ == 0 && string_.empty(), "a code string ends wrongly");
}

void QDecoder::shift() {
  if (ct_ == 0) {
    const int stuffed = b_ == 0xFF ? 1 : 0;
    b_ = string_.byte();
    require(!stuffed || b_ < 0xC0, "a code string holds an escape");
    x_ += b_ << stuffed;
    ct_ = 8 - stuffed;
  }
  x_ <<= 1;
  --ct_;
  require(x_ < two_to(22), "a code string leaves its interval");
}

void QDecoder::update(Context& context, bool lps, bool renormalised) const {
  if (coder_ == Coder::multirate24) {
    const int qe = table_[context.row].qe;
    context.interval = lps ? qe : context.interval - qe;
    if (context.interval < 0x1000) update_multirate(context, lps);
    while (context.interval < 0x1000) context.interval <<= 1;
  } else if (renormalised && coder_ == Coder::multirate) {
    update_multirate(context, lps);
  } else if (renormalised && fast_attack_) {
    update_fast_attack(context, lps);
  } else if (renormalised) {
    move(context, lps, 0);
  }
}

void QDecoder::update_multirate(Context& context, bool lps) const {
  const int extra = lps ? kDown[context.rate] : kUp[context.rate];
  if (lps != context.last_lps) {
    context.rate = max(context.rate - 2, 0);
  } else if (lps || context.row != 60) {
    context.rate = min(context.rate + 1, 15);
  }
  context.last_lps = lps;
  move(context, lps, extra);
}

void QDecoder::update_fast_attack(Context& context, bool lps) const {
  const auto [up, after_mps, down, after_lps] = kAges[context.age];
  move(context, lps, lps ? down : up);
  context.age = lps ? after_lps : after_mps;
}

void QDecoder::move(Context& context, bool lps, int extra) const {
  if (lps) {
    if (context.row == 0) context.mps = 1 - context.mps;
    context.row = max(context.row - table_[context.row].decrement - extra, 0);
  } else {
    context.row = min(context.row + 1 + extra, std::ssize(table_) - 1);
  }
}

}  // namespace reference
