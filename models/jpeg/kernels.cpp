#include "models/jpeg/kernels.h"

#include <algorithm>
#include <cstddef>
#include <span>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "models/jpeg/kernels.cpp"
#include <hwy/foreach_target.h>  // Must come before any other header of Highway's.
#include <hwy/highway.h>

#include "models/jpeg/features-inl.h"
#include "models/jpeg/forecast-inl.h"
#include "models/jpeg/network-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qcodec::jpeg::HWY_NAMESPACE {
namespace {

// Copies some lanes of one slice into some of another.
class Shuffle {
 public:
  HWY_INLINE Shuffle(std::span<const Exchange> exchanges, int Exchange::*to, int Exchange::*from)
      : to_(slice_of(exchanges[0].*to)), from_(slice_of(exchanges[0].*from)) {
    Vector sources = all(-1);
    for (const Exchange& exchange : exchanges) {
      const Mask lane = hn::Iota(kInts, 0) == all(exchange.*to % kGroupLanes);
      sources = hn::IfThenElse(lane, all(exchange.*from % kGroupLanes), sources);
    }
    taken_ = sources > all(-1);
    sources_ = hn::IndicesFromVec(kInts, hn::Max(sources, all(0)));
  }

  HWY_INLINE Vector read(const Row& from) const {
    return hn::TableLookupLanes(from_(from), sources_);
  }
  HWY_INLINE void write(Row& to, Vector lanes) const {
    to_.set(to, hn::IfThenElse(taken_, lanes, to_(to)));
  }

 private:
  static Slice slice_of(int slot) { return {slot % kGroupSize / kGroupLanes * kGroupLanes}; }

  Slice to_;
  Slice from_;
  Mask taken_;
  decltype(hn::IndicesFromVec(kInts, all(0))) sources_;
};

// These exchanges are all between the same two slices.
void exchange_lanes(std::span<const Exchange> exchanges, int known, int memory, Group& front,
                    Group& back) {
  const Shuffle forwards(exchanges, &Exchange::ended, &Exchange::live);
  const Shuffle backwards(exchanges, &Exchange::live, &Exchange::ended);
  const auto move = [&](Row& to, const Row& from)
                        HWY_ATTR { forwards.write(to, forwards.read(from)); };
  const auto swap = [&](Row& to, Row& from) HWY_ATTR {
    const Vector ended = backwards.read(to);
    move(to, from);
    backwards.write(from, ended);
  };
  swap(front.seat, back.seat);
  swap(front.end, back.end);
  for (int rank = 0; rank < known; ++rank) swap(front.block[rank], back.block[rank]);
  for (int rank = known; rank < 64; ++rank) move(front.block[rank], back.block[rank]);
  for (const auto row :
       {&Group::paper, &Group::lengths, &Group::tally, &Group::agreement, &Group::energy}) {
    move(front.*row, back.*row);
  }
  for (int i = 0; i < 8; ++i) {
    move(front.borders[i], back.borders[i]);
    move(front.mismatch[i], back.mismatch[i]);
  }
  for (int i = 0; i < memory; ++i) move(front.memory[i], back.memory[i]);
}

class TargetKernels final : public Kernels {
 public:
  void show_opening(int lanes, const Design& design, const Quantisers& quantisers,
                    const Opening& opening, Group& group, View& view) const override {
    for (int lane = 0; lane < lanes; lane += kGroupLanes) {
      show_first_step({lane}, design, quantisers, opening, group, view);
    }
  }

  void show(int lanes, const Design& design, const Step& step, const Quantisers& quantisers,
            Group& group, View& view) const override {
    for (int lane = 0; lane < lanes; lane += kGroupLanes) {
      show_step({lane}, design, step, quantisers, group, view);
    }
  }

  void predict(int lanes, const Design& design, const Step& step, const Quantisers& quantisers,
               Group& group, View& view) const override {
    for (int lane = 0; lane < lanes; lane += kGroupLanes) {
      predict_step({lane}, design, step, quantisers, group, view);
    }
  }

  void absorb(int lanes, const Step& step, const Quantisers& quantisers, const View& view,
              Group& group) const override {
    for (int lane = 0; lane < lanes; lane += kGroupLanes) {
      absorb_step({lane}, step, quantisers, view, group);
    }
  }

  void paint(int lanes, const Group& group, bool with_pels, Painting& painting) const override {
    for (int lane = 0; lane < lanes; lane += kGroupLanes) {
      paint_blocks({lane}, group, with_pels, painting);
    }
  }

  void exchange(std::span<const Exchange> exchanges, const Design& design, int known,
                std::span<Group> groups) const override {
    while (!exchanges.empty()) {
      const Exchange first = exchanges[0];
      const auto others =
          std::find_if(exchanges.begin(), exchanges.end(), [&](const Exchange& other) {
            return ((other.ended ^ first.ended) | (other.live ^ first.live)) >= kGroupLanes;
          });
      const std::size_t count = others - exchanges.begin();
      exchange_lanes(exchanges.first(count), known, design.plan.memory,
                     groups[first.ended / kGroupSize], groups[first.live / kGroupSize]);
      exchanges = exchanges.subspan(count);
    }
  }
};

const Kernels& target_kernels() {
  static constexpr TargetKernels kKernels;
  return kKernels;
}

}  // namespace
}  // namespace qcodec::jpeg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace qcodec::jpeg {

const Kernels& Kernels::of(VectorTarget target) {
  return QCODEC_VECTOR_VERSION(target, target_kernels)();
}

}  // namespace qcodec::jpeg
#endif
