// docs/format/bilevel-mix.md and bilevel-mix-2.md: the stripe.

#include "tools/reference/models/bilevel_mix/rows.h"
#include "tools/reference/models/models.h"

namespace reference {
namespace bilevel_mix {
namespace {

bool read_flag(RangeDecoder& decoder) { return decide(decoder, 32768) == 1; }

Screen read_screen(RangeDecoder& decoder, Version version) {
  Screen screen = {.period = 1 + uniform(decoder, 256)};
  for (Point& far : screen.far) {
    far.x = uniform(decoder, 255) - 127;
    far.y = uniform(decoder, 128) - 127;
    require(far.y != 0 || far.x <= -8, "a far pel of a screen is too near");
  }
  if (version == Version::two) screen.filter = uniform(decoder, 5);
  if (screen.serpentine()) screen.backward_parity = uniform(decoder, 2);
  return screen;
}

Plan read_plan(RangeDecoder& decoder, const Memory& memory) {
  Plan plan;
  plan.has_glyphs = read_flag(decoder);
  plan.has_screen = read_flag(decoder);
  if (plan.has_screen) plan.screen = read_screen(decoder, memory.version);
  plan.has_matches = memory.version == Version::two && read_flag(decoder);
  if (plan.has_matches && !memory.pages.empty() && read_flag(decoder)) {
    plan.reference = {&memory.pages[uniform(decoder, std::ssize(memory.pages))],
                      uniform(decoder, 255) - 127, uniform(decoder, 255) - 127};
  }
  return plan;
}

const Pels& read_stripe(RangeDecoder& decoder, bool matching, const Shape& stripe, Memory& memory) {
  require(memory.load() < two_to(27), "a group's memory is overloaded");
  if (!memory.pages.empty() && read_flag(decoder)) {
    const Pels& original = memory.pages[uniform(decoder, std::ssize(memory.pages))];
    require(matching && original.width() == stripe.width && original.height() == stripe.height,
            "a stripe is a duplicate but may not be");
    return original;
  }
  const Plan plan = read_plan(decoder, memory);
  const bool is_wide = stripe.width > 65535;
  require(!(plan.has_screen && is_wide && memory.version == Version::two),
          "a stripe is too wide for a screen");
  require(
      !(plan.has_glyphs || plan.has_matches) || (matching && !is_wide && !plan.screen.serpentine()),
      "a stripe has glyphs or matches but may not");
  memory.network.start_stripe(plan.has_screen);
  memory.add_blank_page(stripe);
  decode_rows(decoder, plan, memory);
  return memory.pages.back();
}

Samples decode_stripe(View code, bool matching, const Shape& stripe, Memory& memory) {
  RangeDecoder decoder(code);
  const Pels& pels = read_stripe(decoder, matching, stripe, memory);
  decoder.finish();
  return pels.samples();
}

}  // namespace
}  // namespace bilevel_mix

Samples decode_bilevel_mix(View code, bool matching, const Shape& stripe) {
  bilevel_mix::Memory memory(bilevel_mix::Version::one);
  return bilevel_mix::decode_stripe(code, matching, stripe, memory);
}

Samples decode_bilevel_mix_2(View code, bool matching, const Shape& stripe, GroupMemory& memory) {
  if (!memory) memory = std::make_shared<bilevel_mix::Memory>(bilevel_mix::Version::two);
  return bilevel_mix::decode_stripe(code, matching, stripe, *memory);
}

}  // namespace reference
