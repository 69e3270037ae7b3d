#include "models/edges/row_coders.h"

#include <algorithm>
#include <span>
#include <utility>

#include "codec/binary_coders.h"
#include "models/cost_meter.h"
#include "models/cpu/large_buffer.h"
#include "models/edges/code_layout.h"
#include "models/edges/walk.h"
#include "models/start_states.h"

namespace qcodec::tables {
ByteView edges_starts();
}

namespace qcodec::edges {

namespace {

template <typename State>
LargeBuffer start_states() {
  LargeBuffer states(kStateCount * sizeof(State));
  expand_start_states(tables::edges_starts(), std::span(states.as<State>(), kStateCount));
  return states;
}

// Books the plain bits beside the coder's.
template <typename Encoder>
class EdgeMeter : public CostMeter<Encoder> {
 public:
  EdgeMeter(CostMap& costs, const PlainBitWriter& plain, int width)
      : CostMeter<Encoder>(costs), costs_(&costs), plain_(&plain), width_(width) {}

  void start_row() { ++y_; }

  void charge(int x) {
    x = std::min(x, width_ - 1);
    this->charge_to(x, y_);
    const std::size_t before = std::exchange(plain_bits_, plain_->bits());
    costs_->add(x, y_, static_cast<double>(plain_bits_ - before));
  }

 private:
  CostMap* costs_;
  const PlainBitWriter* plain_;
  int width_;
  std::size_t plain_bits_ = 0;
  int y_ = -1;
};

template <BinaryCoder Coder>
class RowEncoderOn final : public RowEncoder {
 public:
  RowEncoderOn(int width, VectorTarget target)
      : walk_(Coder(), plain_, states_.as<State>(), width, target) {}
  RowEncoderOn(int width, CostMap& costs)
      : walk_(Coder(costs, plain_, width), plain_, states_.as<State>(), width,
              VectorTarget::portable) {}

  void add(ChangeView rows) override {
    for (int y = 0; y < rows.height; ++y) {
      walk_.code_row(rows.row(y));
      parts_.note(walk_.coder().bytes_written(), plain_.bytes().size());
    }
  }

  Bytes finish() override { return parts_.interleave(walk_.coder().finish(), plain_.bytes()); }

 private:
  using State = typename Coder::State;

  LargeBuffer states_ = start_states<State>();
  PlainBitWriter plain_;
  Walk<Coder> walk_;
  Interleaver parts_;
};

template <BinaryCoder Coder>
class RowDecoderOn final : public RowDecoder {
 public:
  RowDecoderOn(CodeStrings strings, int width, VectorTarget target)
      : coded_(std::move(strings.coded)),
        plain_(std::move(strings.plain)),
        walk_(Coder(coded_), plain_, states_.as<State>(), width, target) {}

  void read(int count, ChangeRows& rows) override {
    for (int y = 0; y < count; ++y) {
      const std::span<const Edge> edges = walk_.code_row({});
      if (walk_.coder().overrun() || plain_.overrun()) throw_damaged("the code is cut short");
      rows.end_row(std::transform(edges.begin(), edges.end(), rows.begin_row(edges.size()),
                                  [](const Edge& edge) { return edge.x; }));
    }
  }

  void finish() override {
    walk_.coder().finish();
    plain_.finish();
  }

 private:
  using State = typename Coder::State;

  LargeBuffer states_ = start_states<State>();
  Bytes coded_;
  PlainBitReader plain_;
  Walk<Coder> walk_;
};

}  // namespace

std::unique_ptr<RowEncoder> make_row_encoder(int width, const ModelSettings& settings,
                                             CostMap* costs) {
  return with_binary_coder(settings.coder, [&]<typename Pair>(Pair) -> std::unique_ptr<RowEncoder> {
    using Encoder = typename Pair::Encoder;
    if (costs != nullptr) return std::make_unique<RowEncoderOn<EdgeMeter<Encoder>>>(width, *costs);
    return std::make_unique<RowEncoderOn<Encoder>>(width, settings.target);
  });
}

std::unique_ptr<RowDecoder> make_row_decoder(ByteView code, int width,
                                             const ModelSettings& settings) {
  return with_binary_coder(settings.coder, [&]<typename Pair>(Pair) -> std::unique_ptr<RowDecoder> {
    using Decoder = RowDecoderOn<typename Pair::Decoder>;
    return std::make_unique<Decoder>(separate(code), width, settings.target);
  });
}

}  // namespace qcodec::edges
