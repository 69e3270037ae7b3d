#include "models/template_model.h"

#include <algorithm>
#include <array>
#include <vector>

#include "codec/binary_coders.h"
#include "models/cost_meter.h"
#include "models/row_window.h"
#include "models/template_plan.h"
#include "models/template_search.h"

namespace qcodec {

namespace {

template <typename State>
std::vector<State> initial_states(TemplateKind kind) {
  std::vector<State> states(1 << kContextBits);
  if (kind == TemplateKind::moved) return states;
  std::array<State, Q5Rule::kStates> by_number;
  for (int number = 0; number < Q5Rule::kStates; ++number) {
    const Q5Rule rule = Q5Rule::numbered(number);
    by_number[number] = State::from({rule.mps, kQe5Table[rule.row].qe});
  }
  std::ranges::transform(start_states(kind), states.begin(),
                         [&](std::uint8_t number) { return by_number[number]; });
  return states;
}

// Gives each context that the `used` bits can form a twin with `bit` set.
template <typename State>
void split_contexts(std::vector<State>& states, unsigned used, unsigned bit) {
  unsigned context = 0;
  do {
    states[context | bit] = states[context];
    context = (context - used) & used;  // The next subset.
  } while (context != 0);
}

template <BinaryCoder Coder, typename Byte>
void code_stripe(Coder& coder, const TemplatePlan& plan, RasterRef<Byte> stripe,
                 VectorTarget target) {
  const std::vector<PelOffset> pels = plan.pels();
  const std::array<int, kContextBits> bits = assign_bits(pels);
  auto states = initial_states<typename Coder::State>(plan.kind);
  RowWindow window(stripe, make_template(pels), target);
  if (plan.kind == TemplateKind::moved) window.use_bits(0);

  unsigned used = 0;
  std::size_t joined = 0;
  for (int y = 0; y < stripe.height; ++y) {
    for (; joined < plan.moved.size() && plan.moved[joined].first_row == y; ++joined) {
      split_contexts(states, used, 1U << bits[joined]);
      used |= 1U << bits[joined];
      window.use_bits(used);
    }
    window.code_row(coder, states.data(), stripe);
  }
}

}  // namespace

Bytes encode_template(RasterView stripe, const ModelSettings& settings) {
  const TemplatePlan plan = choose_template(stripe, settings.target);
  Bytes code = write_plan(plan);
  append(code, with_binary_coder(settings.coder, [&]<typename Pair>(Pair) {
           typename Pair::Encoder encoder;
           code_stripe(encoder, plan, stripe, settings.target);
           return encoder.finish();
         }));
  return code;
}

void decode_template(ByteView code, RasterSpan stripe, const ModelSettings& settings) {
  FieldReader fields(code);
  const TemplatePlan plan = read_plan(fields);
  with_binary_coder(settings.coder, [&]<typename Pair>(Pair) {
    typename Pair::Decoder decoder(fields.rest());
    code_stripe(decoder, plan, stripe, settings.target);
    decoder.finish();
  });
}

void measure_template(RasterView stripe, const ModelSettings& settings, CostMap& costs) {
  CostMeter<Q5State> meter(costs, stripe.width);
  code_stripe(meter, choose_template(stripe, settings.target), stripe, settings.target);
}

}  // namespace qcodec
