// docs/format/bilevel.md

#include "tools/reference/coders/binary_coders.h"
#include "tools/reference/models/models.h"
#include "tools/reference/models/tables.h"

namespace reference {
namespace bilevel {
namespace {

template <class Decoder>
Samples decode_7pel_string(Decoder& decoder, const Shape& stripe) {
  const Int width = stripe.width;
  const Int distances[] = {1, 2, width - 2, width - 1, width, width + 1, width + 2};
  std::vector contexts(128, decoder.start());
  Samples pels;
  for (Int i = 0; i < stripe.pels(); ++i) {
    int context = 0;
    for (const Int d : distances) context = 2 * context + (d > 0 && d <= i ? pels[i - d] : 0);
    pels.push_back(decoder.decode(contexts[context]));
  }
  return pels;
}

struct Offset {
  Int right;
  Int up;
  Int first_row = 0;
  Int bit = 0;  // Its bit of the context number, as a mask.
};

constexpr Int kContexts = 65536;
constexpr Int kMoved = 2;  // The kind that follows the built-in ones.
constexpr Int kFastAttack = 3;

constexpr Offset kBuiltIn[2][16] = {
    // clang-format off
    {{-1, 0}, {0, 1},  {1, 1},  {-1, 1}, {-2, 0}, {0, 2},  {-2, 2}, {1, 4},
     {-1, 5}, {-3, 1}, {2, 1},  {2, 3},  {-3, 0}, {0, 6},  {3, 2},  {-1, 2}},
    {{-1, 0}, {0, 1},  {1, 1},  {-1, 1}, {-2, 0}, {0, 2},  {-2, 2}, {2, 4},
     {-4, 1}, {4, 1},  {-1, 6}, {2, 1},  {4, 3},  {-4, 0}, {1, 6},  {-4, 4}},
    // clang-format on
};

struct Plan {
  Int kind = 0;
  std::vector<Offset> offsets;

  bool is_moved() const { return kind >= kMoved; }
};

std::vector<Offset> read_moved_offsets(Fields& fields) {
  std::vector<Offset> offsets;
  const Int count = fields.number(2, 16, "a template's count of offsets");
  for (Int i = 0; i < count; ++i) {
    const Int right = fields.number(0, 63, "a template's offset") - 32;
    const Int up = fields.number(0, 32, "a template's offset");
    const Int earliest = i == 0 ? 0 : offsets.back().first_row;
    const Int first_row = fields.number(earliest, two_to(30), "an offset's first row");
    require(up > 0 || (right >= -16 && right <= -1), "a template's offset is out of range");
    require(i >= 2 || (right == -1 - i && up == 0 && first_row == 0), "a template starts wrongly");
    for (const Offset& other : offsets) {
      require(other.right != right || other.up != up, "a template has an offset twice");
    }
    offsets.push_back({right, up, first_row});
  }
  return offsets;
}

void give_bits(std::vector<Offset>& offsets) {
  Int given = 0;
  for (Offset& offset : offsets) {
    if (offset.up > 0) continue;
    offset.bit = two_to(-offset.right - 1);
    given |= offset.bit;
  }
  for (Offset& offset : offsets) {
    if (offset.up == 0) continue;
    offset.bit = 1;
    while (given & offset.bit) offset.bit <<= 1;
    given |= offset.bit;
  }
}

Plan read_plan(Fields& fields) {
  Plan plan;
  plan.kind = fields.number(0, kFastAttack, "the kind of template");
  if (plan.is_moved()) {
    plan.offsets = read_moved_offsets(fields);
  } else {
    plan.offsets.assign(std::begin(kBuiltIn[plan.kind]), std::end(kBuiltIn[plan.kind]));
  }
  give_bits(plan.offsets);
  return plan;
}

Prior prior_of(const Plan& plan, Int context) {
  if (plan.is_moved()) return {};
  return prior_of_start(tables::template_starts()[kContexts * plan.kind + context]);
}

Int context_of(const Plan& plan, const Samples& pels, Int width, Int x, Int y) {
  Int context = 0;
  Int above = 0;   // The bits of the pels with up = 1.
  Int higher = 0;  // Those with up > 1.
  for (const auto& [right, up, first_row, bit] : plan.offsets) {
    const bool inside = x + right >= 0 && x + right < width && y - up >= 0;
    if (inside && y >= first_row) context |= bit * pels[(y - up) * width + x + right];
    if (up == 1) above |= bit;
    if (up > 1) higher |= bit;
  }
  if (plan.is_moved()) return context;
  if ((context & above) == 0) return context & ~higher;
  if ((context & above) == above) return context | higher;
  return context;
}

template <class Context>
void join(std::vector<Context>& contexts, Int bit) {
  for (Int context = 0; context < kContexts; ++context) {
    if (context & bit) contexts[context] = contexts[context - bit];
  }
}

template <class Decoder>
Samples decode_template_string(Decoder& decoder, const Plan& plan, const Shape& stripe) {
  std::vector<typename Decoder::Context> contexts(kContexts);
  for (Int i = 0; i < kContexts; ++i) contexts[i] = decoder.start(prior_of(plan, i));

  Samples pels;
  for (Int y = 0; y < stripe.height; ++y) {
    for (const Offset& offset : plan.offsets) {
      if (plan.is_moved() && offset.first_row == y) join(contexts, offset.bit);
    }
    for (Int x = 0; x < stripe.width; ++x) {
      pels.push_back(decoder.decode(contexts[context_of(plan, pels, stripe.width, x, y)]));
    }
  }
  return pels;
}

}  // namespace
}  // namespace bilevel

Samples decode_7pel(View code, Coder coder, const Shape& stripe) {
  return with_binary_coder(
      coder, code, [&](auto& decoder) { return bilevel::decode_7pel_string(decoder, stripe); });
}

Samples decode_template(View code, Coder coder, const Shape& stripe) {
  Fields fields(code);
  const bilevel::Plan plan = bilevel::read_plan(fields);
  if (plan.kind == bilevel::kFastAttack) {
    require(coder == Coder::q5, "a template has a fast attack, but not the coder q5");
    QDecoder decoder(coder, fields.left());
    decoder.use_fast_attack();
    Samples pels = bilevel::decode_template_string(decoder, plan, stripe);
    decoder.finish();
    return pels;
  }
  return with_binary_coder(coder, fields.left(), [&](auto& decoder) {
    return bilevel::decode_template_string(decoder, plan, stripe);
  });
}

}  // namespace reference
