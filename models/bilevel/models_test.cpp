// The 7pel and template models, against plain loops that take a pel at a time.

#include <gtest/gtest.h>

#include <vector>

#include "codec/binary_coders.h"
#include "codec/q_coder_hardware.h"
#include "models/bilevel/fast_attack.h"
#include "models/bilevel/seven_pel.h"
#include "models/bilevel/template_model.h"
#include "models/bilevel/template_plan.h"
#include "models/raster/operations.h"
#include "models/test_pages.h"

namespace qcodec {
namespace {

// Sizes around the blocks and lines that the fast loop works in.
std::vector<Raster> awkward_pages() {
  std::vector<Raster> pages;
  unsigned seed = 0;
  for (const int width : {1, 2, 3, 4, 9, 63, 64, 65, 127, 200, 700, 4095, 4097, 8300}) {
    const int height = width > 1000 ? 12 : 40;
    pages.push_back(test::ink_page(width, height, ++seed));
    pages.push_back(pages.back());
    invert(pages.back().view(), pages.back().span());
    pages.push_back(test::noise_page({width, 1 + width % 7, 1}, ++seed));
  }
  pages.push_back(test::page_of({8300, 3, 1}, [](int x, int y) { return x == 4095 + y; }));
  pages.push_back(test::screened_page(500, 200));
  return pages;
}

Bytes plain_seven_pel(RasterView page) {
  const int width = page.width;
  HardwareQEncoder<Q5State> encoder;
  std::vector<Q5State> states(128);
  for (int i = 0; i < width * page.height; ++i) {
    int context = 0;
    for (const int back : {1, 2, width - 2, width - 1, width, width + 1, width + 2}) {
      const int at = i - back;
      context = 2 * context + (back > 0 && at >= 0 ? page.sample(at % width, at / width) : 0);
    }
    encoder.code(states[context], page.sample(i % width, i / width));
  }
  return encoder.finish();
}

int pel_at(RasterView page, int x, int y) {
  return x >= 0 && x < page.width && y >= 0 ? page.sample(x, y) : 0;
}

unsigned plain_context(RasterView page, int x, int y, const PelTemplate& pels, bool gated) {
  unsigned context = 0;
  unsigned gate = 0;
  unsigned above = 0;
  for (int bit = 0; bit < kContextBits; ++bit) {
    if (!pels[bit]) continue;
    context |= pel_at(page, x + pels[bit]->right, y - pels[bit]->up) << bit;
    gate |= (pels[bit]->up == 1) << bit;
    above |= (pels[bit]->up > 0) << bit;
  }
  if (gated && (context & gate) == 0) return context & ~above;
  return gated && (context & gate) == gate ? context | above : context;
}

template <typename State = Q5State>
Bytes plain_template(RasterView page, const TemplatePlan& plan) {
  const bool built_in = plan.built_in();
  const auto bits = assign_bits(plan.pels());
  PelTemplate pels = built_in ? make_template(plan.pels()) : PelTemplate();
  std::vector<State> states(1 << kContextBits);
  for (std::size_t i = 0; built_in && i < states.size(); ++i) {
    states[i] = State(State::Rule::numbered(start_states(plan.kind)[i]));
  }
  HardwareQEncoder<State> encoder;
  for (int y = 0; y < page.height; ++y) {
    for (std::size_t i = 0; i < plan.moved.size(); ++i) {
      if (plan.moved[i].first_row != y) continue;
      pels[bits[i]] = plan.moved[i].offset;
      for (std::size_t c = 0; c < states.size(); ++c) states[c] = states[c & ~(1U << bits[i])];
    }
    for (int x = 0; x < page.width; ++x) {
      encoder.code(states[plain_context(page, x, y, pels, built_in)], page.sample(x, y));
    }
  }
  Bytes code = write_plan(plan);
  append(code, encoder.finish());
  return code;
}

TemplatePlan plan_of(ByteView code) {
  FieldReader fields(code);
  return read_plan(fields);
}

template <typename Decode>
Raster decoded(Decode decode, ByteView code, const RasterShape& shape, ModelSettings settings) {
  Raster page = test::noise_page(shape, 1);
  decode(code, page.span(), settings);
  return page;
}

TEST(Bilevel, EveryTargetGivesThePlainLoopsCodeString) {
  for (const Raster& page : awkward_pages()) {
    const RasterView pels = page.view();
    const Bytes seven = plain_seven_pel(pels);
    const Bytes sixteen = plain_template(pels, plan_of(encode_template(pels, {CoderId::q5})));
    for (const VectorTarget target : supported_vector_targets()) {
      SCOPED_TRACE(std::string(name(target)) + ", width " + std::to_string(pels.width));
      const ModelSettings settings{.coder = CoderId::q5, .target = target};
      ASSERT_EQ(encode_seven_pel(pels, settings), seven);
      ASSERT_EQ(encode_template(pels, settings), sixteen);
      ASSERT_TRUE(decoded(decode_seven_pel, seven, pels, settings) == page);
      ASSERT_TRUE(decoded(decode_template, sixteen, pels, settings) == page);
    }
  }
}

TEST(Bilevel, EveryCoderRoundTripsAndRefusesATruncatedString) {
  for (const Raster& page : {test::ink_page(333, 90, 1), test::screened_page(300, 120)}) {
    for (const CoderId coder : kBinaryCoders) {
      SCOPED_TRACE(name(coder));
      for (const auto& [encode, decode] : {std::pair{&encode_seven_pel, &decode_seven_pel},
                                           std::pair{&encode_template, &decode_template}}) {
        Bytes code = encode(page.view(), {coder});
        EXPECT_TRUE(decoded(decode, code, page.shape(), {coder}) == page);
        code.resize(code.size() - 2);
        EXPECT_THROW(decoded(decode, code, page.shape(), {coder}), Error);
      }
    }
  }
}

TEST(Bilevel, PelsAtTheLimitsOfReachDecode) {
  const TemplatePlan plan{
      TemplateKind::moved,
      {{{-1, 0}, 0}, {{-2, 0}, 0}, {{-16, 0}, 0}, {{31, 1}, 3}, {{-32, 32}, 3}, {{31, 32}, 40}}};
  const Raster page = test::ink_page(4200, 50, 3);
  EXPECT_TRUE(decoded(decode_template, plain_template(page.view(), plan), page.shape(),
                      {CoderId::q5}) == page);
}

TEST(Bilevel, UnsoundTemplatesAreErrors) {
  const auto read_with = [](PelOffset second, PelOffset third) {
    return plan_of(write_plan({TemplateKind::moved, {{{-1, 0}, 0}, {second, 0}, {third, 0}}}));
  };
  EXPECT_EQ(read_with({-2, 0}, {5, 1}).moved.size(), 3U);
  EXPECT_THROW(read_with({-2, 0}, {0, 0}), Error);
  EXPECT_THROW(read_with({-2, 0}, {-17, 0}), Error);
  EXPECT_THROW(read_with({-2, 0}, {-1, 0}), Error);
  EXPECT_THROW(read_with({-3, 0}, {5, 1}), Error);
  EXPECT_THROW(plan_of(Bytes{4}), Error);
}

TEST(Bilevel, PelsMoveForAScreenButNotForStrokes) {
  EXPECT_NE(plan_of(encode_template(test::ink_page(600, 400, 2).view(), {CoderId::q5})).kind,
            TemplateKind::moved);

  const Raster page = test::screened_page(600, 400);
  const Bytes code = encode_template(page.view(), {CoderId::q5});
  const PelOffset first_found = plan_of(code).pels().at(2);
  EXPECT_EQ(first_found.right % 11, 0);
  EXPECT_EQ(first_found.up % 9, 0);
  EXPECT_LT(2 * code.size(), plain_template(page.view(), {TemplateKind::rough, {}}).size());
}

// Bars of flat shades, by Floyd and Steinberg's error diffusion.
Raster diffused_page(int width, int height) {
  std::vector<int> errors((width + 2) * (height + 1));
  return test::page_of({width, height, 1}, [&](int x, int y) {
    int* const here = &errors[y * (width + 2) + x + 1];
    const int shade = 32 * (1 + y / 50 % 7) + *here / 16;
    const int error = shade >= 128 ? shade - 256 : shade;
    here[1] += 7 * error;
    here[width + 1] += 3 * error;
    here[width + 2] += 5 * error;
    here[width + 3] += error;
    return shade >= 128;
  });
}

TEST(Bilevel, TheFastAttackTakesItsSpecifiedSteps) {
  FastAttackRule rule;
  std::vector<int> rows;
  for (const bool lps : {true, false, false, false, true, false, true, false, false, true}) {
    rule = rule.after(lps);
    rows.push_back(rule.row);
  }
  EXPECT_EQ(rows, (std::vector{0, 7, 12, 17, 9, 12, 7, 9, 10, 8}));
  EXPECT_TRUE(rule.mps);
}

TEST(Bilevel, DiffusionGetsAFastAttackOnEveryTargetButNeverFromTheTemplateModel) {
  const Raster page = diffused_page(500, 350);
  const Bytes code = encode_halftone(page.view(), {CoderId::q5});
  const TemplatePlan plan = plan_of(code);
  ASSERT_EQ(plan.kind, TemplateKind::fast_attack);
  EXPECT_EQ(code, plain_template<FastAttackState>(page.view(), plan));
  EXPECT_LT(code.size(), plain_template(page.view(), plan).size() * 97 / 100);
  for (const VectorTarget target : supported_vector_targets()) {
    const ModelSettings settings{.coder = CoderId::q5, .target = target};
    EXPECT_EQ(encode_halftone(page.view(), settings), code) << name(target);
    EXPECT_TRUE(decoded(decode_template, code, page.shape(), settings) == page) << name(target);
  }
  EXPECT_THROW(decoded(decode_template, code, page.shape(), {CoderId::q6}), Error);
  EXPECT_EQ(plan_of(encode_halftone(page.view(), {CoderId::q6})).kind, TemplateKind::moved);
  EXPECT_EQ(plan_of(encode_template(page.view(), {CoderId::q5})).kind, TemplateKind::moved);

  CostMap costs(500, 350, 500);
  measure_halftone(page.view(), {CoderId::q5}, costs);
  EXPECT_NEAR(costs.bits(0, 0) / 8, code.size() - write_plan(plan).size(), 4);
}

TEST(Bilevel, DithersTooNarrowOrLowToSampleRoundTrip) {
  for (const Raster& page :
       {test::noise_page({70, 900, 1}, 1), test::noise_page({9000, 9, 1}, 2)}) {
    const Bytes code = encode_halftone(page.view(), {CoderId::q5});
    EXPECT_FALSE(plan_of(code).built_in());
    EXPECT_TRUE(decoded(decode_template, code, page.shape(), {CoderId::q5}) == page);
  }
}

TEST(Bilevel, MeasuredCostsAddUpToTheCodeAndLieWhereTheInkIs) {
  const Raster ink = test::ink_page(256, 256, 4);
  const Raster page = test::page_of(
      {512, 256, 1}, [&](int x, int y) { return x < 256 ? 0 : ink.view().sample(x - 256, y); });
  CostMap costs(512, 256, 256);
  measure_template(page.view(), {CoderId::q5}, costs);
  const double bits = 8.0 * encode_template(page.view(), {CoderId::q5}).size();
  EXPECT_NEAR(costs.bits(0, 0) + costs.bits(1, 0), bits, 48);
  EXPECT_GT(costs.bits(1, 0), 5 * costs.bits(0, 0));
}

}  // namespace
}  // namespace qcodec
