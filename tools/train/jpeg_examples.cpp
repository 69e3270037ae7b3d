#include "tools/train/jpeg_examples.h"

#include <algorithm>
#include <array>
#include <stdexcept>

#include "models/cpu/pair.h"
#include "models/jpeg/batch.h"
#include "models/jpeg/slab_coding.h"

namespace qcodec::jpeg::training {
namespace {

// Stands in for the coder. Without examples to add to, it only lets the blocks pass.
class Recorder final : public ValueCoder {
 public:
  Recorder(const Quantisers& quantisers, Examples* examples)
      : quantisers_(quantisers), examples_(examples) {}

  LaneSet code_ends(const Design& design, const Step& step, const Group& group, const View& view,
                    LaneSet /*live*/, LaneSet ends) override {
    add_steps(design, step, group, view, ends, /*ended=*/true);
    return ends;
  }

  void code_values(const Design& design, const Step& step, const Group& group, View& view,
                   LaneSet live) override {
    add_steps(design, step, group, view, live, /*ended=*/false);
    for_each_lane(first_lanes(kGroupSize) & ~live, [&](int lane) {
      for (Coefficient& coefficient : view.coefficients) coefficient.value[lane] = 0;
    });
  }

 private:
  void add_steps(const Design& design, const Step& step, const Group& group, const View& view,
                 LaneSet lanes, bool ended) {
    for_each_lane(examples_ != nullptr ? lanes : 0, [&](int lane) {
      std::vector<std::int32_t>& words = pending_[group.seat[lane] % kBatchSize];
      add_step(design, step, view, lane, words);
      if (ended || &step == &design.steps.back()) add_block(words, step.number + !ended);
    });
  }

  void add_step(const Design& design, const Step& step, const View& view, int lane,
                std::vector<std::int32_t>& words) {
    words.resize(words.size() + words_of(design, step));
    auto next = words.end() - words_of(design, step);
    for (int i = 0; i < step.inputs; ++i) *next++ = view.inputs[i][lane];
    *next++ = pair_of(view.base[lane], 0);
    for (int i = 0; i < step.count; ++i) {
      const Coefficient& coefficient = view.coefficients[i];
      for (int k = 0; k < design.terms(); ++k) *next++ = coefficient.terms[k][lane];
      for (int k = 0; k < design.sizes(); ++k) *next++ = coefficient.sizes[k][lane];
      *next++ = pair_of(coefficient.value[lane], quantisers_.step[step.first + i]);
    }
  }

  void add_block(std::vector<std::int32_t>& words, int length) {
    std::vector<std::int32_t>& all = examples_->words;
    if (all.size() + words.size() > INT32_MAX) throw std::length_error("too many examples");
    examples_->blocks.push_back({static_cast<std::int32_t>(all.size()), length});
    all.insert(all.end(), words.begin(), words.end());
    words.clear();
  }

  const Quantisers& quantisers_;
  Examples* examples_;
  std::array<std::vector<std::int32_t>, kBatchSize> pending_;
};

}  // namespace

void add_examples(const Slab& slab, Model model, Examples& examples) {
  const bool later = examples.design.guided();
  if (later && slab.planes.size() == 1) return;
  LayoutEncoder unused;
  std::vector<Canvas> canvases = encode_layouts(slab, model, unused);
  // Later components need the first one's pels, which are the same under any design.
  const Design quickest(plan_of(Model::fast, /*later=*/true));
  for (std::size_t i = 0; i < (later ? canvases.size() : 1); ++i) {
    const bool wanted = later == (i > 0);
    Recorder recorder(canvases[i].quantisers(), wanted ? &examples : nullptr);
    encode_blocks(slab.planes[i], canvases[i], wanted ? examples.design : quickest, recorder,
                  best_vector_target());
  }
}

}  // namespace qcodec::jpeg::training
