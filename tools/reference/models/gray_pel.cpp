#include "tools/reference/models/gray_pel.h"

namespace reference::gray {
namespace {

Int s16(Int v) { return static_cast<std::int16_t>(v); }
Int s32(Int v) { return static_cast<std::int32_t>(v); }
Int u32(Int v) { return static_cast<std::uint32_t>(v); }

Int log(Int v) {
  const Int k = bit_length(v) - 1;
  return 128 * k + ((v << 7) >> k) - 128;
}

}  // namespace

void Pel::predict(const Neighbours& at) {
  const Int base = (at.w.s + at.n.s + 1) >> 1;
  const Int v[10] = {at.w.s,  at.ne.s,  at.n.s,  at.nw.s,  at.nee.s,
                     at.ww.s, at.nne.s, at.nn.s, at.nnw.s, at.nww.s};
  Int sum = 512;
  for (int i = 0; i < 10; ++i) {
    t_[i] = s16(v[i] - base);
    w_[i] = sat(at.w.h[i] + at.ne.h[i]);
    sum += w_[i] * t_[i];
  }
  linear_ = clamp(16 * base + (s32(sum) >> 10), 0, 16 * largest_);
  median_ = 16 * clamp(at.w.s + at.n.s - at.nw.s, min(at.w.s, at.n.s), max(at.w.s, at.n.s));

  sl_ = (at.w.sl + at.ne.sl + 1) >> 1;
  sm_ = (at.w.sm + at.ne.sm + 1) >> 1;
  use_median_ = 15 * sl_ > 16 * sm_;
  chosen_ = use_median_ ? median_ : linear_;
  rounded_ = (chosen_ + 8) >> 4;
}

void Pel::choose_context(const Neighbours& at) {
  Int near = 0;
  Int far = 0;
  for (int i = 0; i < 4; ++i) near += t_[i] * t_[i];
  for (int i = 4; i < 10; ++i) far += t_[i] * t_[i];
  energy_ = log((u32(near) >> 2) + (u32(far) >> 4) + 3);

  const Int activity = 32 + 8 * at.w.e + 4 * at.ww.e + 7 * at.n.e + 2 * at.nw.e + 4 * at.ne.e +
                       at.nee.e + 3 * sl_ + 3 * sm_;
  const Int level = min(((80 * log(activity) + 10 * energy_) >> 12) - 12, 39);
  room_ = min(rounded_, largest_ - rounded_);
  near_end_ = 256 * room_ < activity;

  if (1024 * room_ < activity) {
    context_ = 80 + level / 4;
  } else if (near_end_) {
    context_ = 90 + level / 4;
  } else if (use_median_) {
    context_ = 40 + level / 4 + (at.w.s == at.nw.s ? 10 : 0) + (at.n.s == at.nw.s ? 20 : 0);
  } else {
    context_ = level;
  }
}

Int Pel::sample(Int rank) const {
  if (near_end_ || rank > 2 * room_) {
    const Int r = min(rank, largest_);
    return rounded_ == room_ ? r : largest_ - r;
  }
  const Int d = to_signed(rank);
  return chosen_ > 16 * rounded_ ? rounded_ - d : rounded_ + d;
}

Record Pel::learn(Int s) const {
  const auto miss = [s](Int p) { return min(abs(16 * s - p), 32767); };
  Record record = {.s = s, .e = miss(chosen_)};
  record.sl = sl_ + ((miss(linear_) - sl_) >> 3);
  record.sm = sm_ + ((miss(median_) - sm_) >> 3);

  const Int inverse = ((511 - (energy_ & 255)) << 3) >> (energy_ >> 8);
  const Int gain = clamp(s32((16 * s - linear_) * inverse) >> 3, -8192, 8192);
  for (int i = 0; i < 10; ++i) {
    const Int g = i < 4 ? gain : gain >> 2;
    record.h[i] = sat(scale(w_[i], 16383) + scale(s16(t_[i] * inverse), g));
  }
  return record;
}

}  // namespace reference::gray
