#include "models/bilevel/template_model.h"

#include <algorithm>
#include <array>
#include <memory>
#include <vector>

#include "codec/binary_coders.h"
#include "models/bilevel/fast_attack.h"
#include "models/bilevel/row_window.h"
#include "models/bilevel/template_plan.h"
#include "models/bilevel/template_search.h"
#include "models/cost_meter.h"
#include "models/start_states.h"

namespace qcodec {

namespace {

// Aligned, so that the contexts which differ only in the nearest left pels share a cache line.
template <typename State>
class alignas(64) StateTable {
 public:
  explicit StateTable(const TemplatePlan& plan) {
    if (plan.built_in()) expand_start_states<State>(start_states(plan.kind), states_);
  }

  State* data() { return states_.data(); }

  // Gives each context that the `used` bits can form a twin with `bit` set.
  void split(unsigned used, unsigned bit) {
    unsigned context = 0;
    do {
      states_[context | bit] = states_[context];
      context = (context - used) & used;  // The next subset.
    } while (context != 0);
  }

 private:
  std::array<State, 1 << kContextBits> states_{};
};

template <BinaryCoder Coder, typename Byte>
void code_stripe(Coder& coder, const TemplatePlan& plan, RasterRef<Byte> stripe,
                 VectorTarget target) {
  const std::vector<PelOffset> pels = plan.pels();
  const std::array<int, kContextBits> bits = assign_bits(pels);
  const auto states = std::make_unique<StateTable<typename Coder::State>>(plan);
  RowWindow window(stripe, make_template(pels), target);
  if (plan.built_in()) window.gate_by_nearest_row();

  unsigned used = 0;
  std::size_t joined = 0;
  for (int y = 0; y < stripe.height; ++y) {
    for (; joined < plan.moved.size() && plan.moved[joined].first_row == y; ++joined) {
      states->split(used, 1U << bits[joined]);
      used |= 1U << bits[joined];
      window.use_bits(used);
    }
    window.code_row(coder, states->data(), stripe);
  }
}

template <typename Visit>
auto with_coder(const TemplatePlan& plan, CoderId coder, Visit visit) {
  if (plan.kind != TemplateKind::fast_attack) return with_binary_coder(coder, visit);
  if (coder != CoderId::q5) throw_damaged("a template's kind does not suit its coder");
  return visit(QCoderPair<FastAttackState>{});
}

Bytes encode(const TemplatePlan& plan, RasterView stripe, const ModelSettings& settings) {
  Bytes code = write_plan(plan);
  append(code, with_coder(plan, settings.coder, [&]<typename Pair>(Pair) {
           typename Pair::Encoder encoder;
           code_stripe(encoder, plan, stripe, settings.target);
           return encoder.finish();
         }));
  return code;
}

void measure(const TemplatePlan& plan, RasterView stripe, const ModelSettings& settings,
             CostMap& costs) {
  with_coder(plan, settings.coder, [&]<typename Pair>(Pair) {
    PelMeter<typename Pair::Encoder> meter(costs, stripe.width);
    code_stripe(meter, plan, stripe, settings.target);
  });
}

TemplatePlan halftone_plan(RasterView stripe, const ModelSettings& settings) {
  const bool on_q5 = settings.coder == CoderId::q5;
  return choose_template(stripe, on_q5 ? TemplateKind::fast_attack : TemplateKind::moved,
                         settings.target);
}

}  // namespace

Bytes encode_template(RasterView stripe, const ModelSettings& settings) {
  return encode(choose_template(stripe, TemplateKind::moved, settings.target), stripe, settings);
}

Bytes encode_halftone(RasterView stripe, const ModelSettings& settings) {
  return encode(halftone_plan(stripe, settings), stripe, settings);
}

void decode_template(ByteView code, RasterSpan stripe, const ModelSettings& settings) {
  FieldReader fields(code);
  const TemplatePlan plan = read_plan(fields);
  with_coder(plan, settings.coder, [&]<typename Pair>(Pair) {
    typename Pair::Decoder decoder(fields.rest());
    code_stripe(decoder, plan, stripe, settings.target);
    decoder.finish();
  });
}

void measure_template(RasterView stripe, const ModelSettings& settings, CostMap& costs) {
  measure(choose_template(stripe, TemplateKind::moved, settings.target), stripe, settings, costs);
}

void measure_halftone(RasterView stripe, const ModelSettings& settings, CostMap& costs) {
  measure(halftone_plan(stripe, settings), stripe, settings, costs);
}

}  // namespace qcodec
