#include "tools/reference/bilevel_mix_network.h"

#include "tools/reference/tables.h"

namespace reference::bilevel_mix {
namespace {

constexpr int kRowSize = 32;

// The first row of each list.
constexpr Int kGlyphOutputs = 0;
constexpr Int kPlainOutputs = 56;
constexpr Int kScreenOutputs = 96;
constexpr Int kTextInputs = 375;
constexpr Int kGlyphInputs = 3191;
constexpr Int kPlainInputs = 5647;
constexpr Int kScreenInputs = 7543;
constexpr Int kPageInputs = 23284;
constexpr Int kRows = 27892;

// sat(), in a type narrow enough for a compiler to take several units at a time.
void add_saturating(std::int16_t* sums, const std::int16_t* terms, int units) {
  for (int u = 0; u < units; ++u) sums[u] = std::clamp(sums[u] + terms[u], -32768, 32767);
}

}  // namespace

Value Patterns::recall(int number, Int key) {
  const std::uint64_t h = mix(mix(0, number), key);
  Slot& slot = memory_[h >> (64 - m_)];
  const auto check = static_cast<Int>((h >> 31) % 512);
  const Slot found = slot.check == check ? slot : Slot{.check = check};
  recalled_.emplace_back(&slot, found);
  const Int age = (found.seen >= 3) + (found.seen >= 6) + (found.seen >= 16) + (found.seen >= 64);
  return {24 * age + level(found.p), 120};
}

void Patterns::learn(int pel) {
  for (const auto& [slot, found] : recalled_) {
    const auto [p, check, seen] = found;
    *slot = {p + (((65535 * pel - p) * (65536 / (2 * seen + 3))) >> 15), check, min(seen + 1, 127)};
  }
  recalled_.clear();
}

Network::Network(bool has_screen)
    : has_screen_(has_screen), patterns_(has_screen), weights_(kRows * kRowSize) {
  const View table = tables::bilevel_mix();
  for (Int i = 0; i < kPageInputs * kRowSize; ++i) {
    weights_[i] = static_cast<std::int8_t>(table[i]) * (i < kTextInputs * kRowSize ? 64 : 32);
  }
}

void Network::choose(Chosen& chosen, Int first, std::initializer_list<Value> list) {
  Int start = first * kRowSize;
  for (const auto [v, size] : list) {
    chosen.push_back(&weights_[start + v * units_]);
    start += size * units_;
  }
}

void Network::choose_for_text(const Here& here) {
  units_ = kRowSize;
  choose(inputs_, kTextInputs,
         {here.inner(), here.block(0, 2, -4, -2), here.block(1, 3, 1, 3), here.block(2, 4, -2, 0),
          here.block(0, 1, -8, -5)});
}

void Network::choose_for_glyph(const Here& here) {
  choose_for_text(here);
  const Value trust = {here.trust(), 40};
  const Value shape = here.shape();
  choose(outputs_, kGlyphOutputs, {here.nearest(), trust});
  choose(inputs_, kGlyphInputs,
         {
             join({here.sk(4, 0, 0), here.bk(4, 0, 0)}),
             join({here.sk(3, -1, 0), here.p(-1, 0), here.sk(3, 0, -1), here.p(0, -1)}),
             join({here.sk(3, -1, -1), here.p(-1, -1), here.sk(3, 1, -1), here.p(1, -1)}),
             join({here.sk(3, 1, 0), here.sk(3, 0, 1)}),
             join({here.sk(3, -1, 1), here.sk(3, 1, 1)}),
             join({here.bk(3, -1, 0), here.p(-1, 0), here.bk(3, 0, -1), here.p(0, -1)}),
             join({here.bk(3, -2, 0), here.p(-2, 0), here.bk(3, 0, -2), here.p(0, -2)}),
             join({here.bk(2, 2, 0), here.bk(2, 0, 2), here.bk(2, 2, 1), here.bk(2, -2, 1)}),
             shape,
             join({here.sk(2, 0, 0), trust}),
             patterns_.recall(0, join({here.block(0, 3, -3, 3), shape}).v),
         });
}

void Network::choose_for_plain(const Here& here, Int e) {
  choose_for_text(here);
  choose(outputs_, kPlainOutputs, {here.nearest(), {level(e), 24}});
  choose(inputs_, kPlainInputs,
         {
             here.block(1, 2, 4, 7),
             here.block(4, 5, 0, 3),
             here.block(5, 8, -1, 0),
             here.block(9, 12, -1, 0),
             here.block(0, 1, -12, -9),
             here.block(1, 2, 8, 11),
             patterns_.recall(1, here.block(0, 3, -3, 3).v),
             patterns_.recall(2, here.block(0, 8, -3, 3).v),
             patterns_.recall(3, here.block(0, 2, -10, 10).v),
         });
}

void Network::choose_for_screen(const Here& here) {
  units_ = kMostUnits;
  const Value far = here.far();
  const Value phase = here.phase();
  const Value wide_tone = here.wide_tone();
  choose(outputs_, kScreenOutputs, {join({here.nearest(), here.parity()}), wide_tone});
  choose(inputs_, kScreenInputs,
         {
             here.inner(),
             here.block(0, 2, -4, -2),
             here.block(1, 3, 1, 3),
             here.block(2, 3, -3, 0),
             here.block(0, 1, -8, -5),
             here.block(1, 2, 4, 7),
             here.block(4, 5, -4, -1),
             here.block(4, 5, 0, 3),
             here.block(2, 3, -7, -4),
             here.block(3, 4, 4, 6),
             here.block(4, 5, -7, -5),
             here.block(5, 6, 4, 6),
             here.block(6, 7, -6, -4),
             here.block(6, 7, -3, -1),
             here.block(6, 7, 0, 2),
             here.block(7, 8, 3, 5),
             here.block(8, 9, -3, -1),
             here.block(8, 9, 0, 2),
             here.block(0, 1, -11, -9),
             here.block(1, 2, 8, 10),
             here.block(3, 4, 7, 9),
             here.block(2, 3, -10, -8),
             join({here.near_tone(), here.parity()}),
             wide_tone,
             patterns_.recall(1, here.block(0, 3, -3, 3).v),
             patterns_.recall(4, here.block(0, 5, -5, 5).v),
             patterns_.recall(5, here.block(0, 1, -2, 1).v * 256 + (far.v >> 8)),
             patterns_.recall(6, join({here.block(0, 2, -2, 2), far}).v),
             patterns_.recall(7, join({here.block(0, 2, -2, 2), phase}).v),
             patterns_.recall(8, (4 * wide_tone.v + (far.v >> 14)) * phase.size + phase.v),
         });
  choose(inputs_, kPageInputs, {{far.v >> 8, 256}, {far.v % 256, 256}, {phase.v % 1024, 1024}});
}

Int Network::predict(const Here& here, Int e) {
  inputs_.clear();
  outputs_.clear();
  if (here.trust() > 0) {
    choose_for_glyph(here);
  } else if (has_screen_) {
    choose_for_screen(here);
  } else {
    choose_for_plain(here, e);
  }

  hidden_ = {};
  out_ = {};
  for (const std::int16_t* input : inputs_) add_saturating(hidden_.data(), input, units_);
  for (const std::int16_t* output : outputs_) add_saturating(out_.data(), output, units_);
  Int sum = 8;
  for (int u = 0; u < units_; ++u) {
    hidden_[u] = max(hidden_[u], 0);
    sum += scale(hidden_[u], out_[u]);
  }
  p_ = squash(sum >> 4);
  return p_;
}

void Network::learn(int pel) {
  patterns_.learn(pel);
  train(pel);
}

void Network::train(int pel) {
  Int error = pel == 1 ? 65536 - p_ : p_;
  if (error < 8192) {
    owed_ += error;
    if (owed_ < 8192) return;
    owed_ -= 8192;
    error = 8192;
  }
  steps_ = min(steps_ + 1, two_to(24));
  const Int pace = 256 + two_to(24) / (65536 + steps_);
  const auto gain = [&](Int rate) {
    return (pel == 1 ? 1 : -1) * ((error * ((pace * rate) >> 8)) >> 16);
  };
  const bool is_screen_pel = units_ == kMostUnits;
  const Int input_gain = gain(is_screen_pel ? 350 : 250);
  const Int output_gain = gain(is_screen_pel ? 60 : 80);

  PerUnit input_change = {};
  PerUnit output_change = {};
  for (int u = 0; u < units_; ++u) {
    if (hidden_[u] == 0) continue;
    input_change[u] = scale(out_[u], input_gain);
    output_change[u] = scale(hidden_[u], output_gain);
  }
  for (std::int16_t* input : inputs_) add_saturating(input, input_change.data(), units_);
  for (std::int16_t* output : outputs_) add_saturating(output, output_change.data(), units_);
}

}  // namespace reference::bilevel_mix
