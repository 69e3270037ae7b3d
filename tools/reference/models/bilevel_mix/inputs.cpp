#include "tools/reference/models/bilevel_mix/inputs.h"

namespace reference::bilevel_mix {

Int PelPredictor::predict(const Here& here, Int e, bool has_screen) {
  if (here.trust() > 0) {
    choose_for_glyph(here);
  } else if (has_screen) {
    choose_for_screen(here);
  } else {
    choose_for_plain(here, e);
  }
  return network_.predict();
}

void PelPredictor::learn(int pel) {
  patterns_.learn(pel);
  network_.learn(pel);
}

Value PelPredictor::state(int number, Int key) {
  return patterns_.recall(mix(mix(0, number), key));
}

void PelPredictor::choose_for_text(const Here& here) {
  network_.start(kUnits);
  network_.add_inputs(rows_.text_inputs,
                      {here.inner(), here.block(0, 2, -4, -2), here.block(1, 3, 1, 3),
                       here.block(2, 4, -2, 0), here.block(0, 1, -8, -5)});
}

void PelPredictor::choose_for_glyph(const Here& here) {
  choose_for_text(here);
  const Value trust = {here.trust(), 40};
  const Value shape = here.shape();
  network_.add_outputs(kGlyphOutputs, {here.nearest(), trust});
  network_.add_inputs(
      rows_.glyph_inputs,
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
      });
  if (is_version_2_) choose_glyph_residuals(here);
  network_.add_inputs(rows_.glyph_states, {state(0, join({here.block(0, 3, -3, 3), shape}).v)});
  choose_match(here, kTextMatch);
}

void PelPredictor::choose_glyph_residuals(const Here& here) {
  const Alignment& glyph = here.guide.alignment(here.x);
  const Slopes slope = slopes(here);
  const auto effect = [&](int k) { return glyph.axes[k].shift * slope[k]; };
  network_.add_inputs(kGlyphResiduals,
                      {
                          residuals_.trend(here),
                          q(residuals_.vertical * slope[1], 15, 32),
                          join({q(effect(0) + effect(1) + effect(2), 15, 32), here.bk(3, 0, 0)}),
                          join({q(effect(0), 16, 16), q(effect(1), 16, 16)}),
                          q(glyph.aside * slope[0] + glyph.under * slope[1], 4, 32),
                      });
}

void PelPredictor::choose_for_plain(const Here& here, Int e) {
  choose_for_text(here);
  network_.add_outputs(kPlainOutputs, {here.nearest(), {level(e), 24}});
  network_.add_inputs(rows_.plain_inputs, {here.block(1, 2, 4, 7), here.block(4, 5, 0, 3),
                                           here.block(5, 8, -1, 0), here.block(9, 12, -1, 0),
                                           here.block(0, 1, -12, -9), here.block(1, 2, 8, 11)});
  if (is_version_2_) {
    network_.add_inputs(kPlainResiduals,
                        {
                            residuals_.trend(here),
                            join({q(residuals_.lasting[here.p(0, -1).v], 11, 16), here.nearest()}),
                            join({here.wide_tone(), here.p(-1, 0), here.p(0, -1)}),
                        });
  }
  network_.add_inputs(rows_.plain_states,
                      {state(1, here.block(0, 3, -3, 3).v), state(2, here.block(0, 8, -3, 3).v),
                       state(3, here.block(0, 2, -10, 10).v)});
  choose_match(here, kTextMatch);
}

void PelPredictor::choose_for_screen(const Here& here) {
  network_.start(kScreenUnits);
  const Int far = here.far().v;
  const Value wide_tone = here.wide_tone();
  network_.add_outputs(kScreenOutputs, {join({here.nearest(), here.parity()}), wide_tone});
  network_.add_inputs(rows_.screen_inputs, {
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
                                           });
  if (is_version_2_) {
    const auto [gray, sum, noise, deviation, score] = tracker_.estimate();
    network_.add_outputs(kScoreOutputs, {q(score, 3, 32)});
    network_.add_inputs(kScreenGray,
                        {
                            join({q(score, 2, 64), {clamp(bit_length(deviation) - 5, 0, 7), 8}}),
                            join({q(gray - 2048, 7, 32), q(score, 4, 8)}),
                            residuals_.trend(here),
                        });
  }
  choose_screen_states(here, far);
  choose_match(here, kScreenMatch);
  network_.add_inputs(rows_.page_inputs,
                      {{far >> 8, 256}, {far % 256, 256}, {here.phase().v % 1024, 1024}});
}

void PelPredictor::choose_screen_states(const Here& here, Int far) {
  const Value first = state(1, here.block(0, 3, -3, 3).v);
  const Value second = state(4, here.block(0, 5, -5, 5).v);
  const Value third = state(5, here.block(0, 1, -2, 1).v * 256 + (far >> 8));
  if (is_version_2_ && here.screen.period <= 2) {
    const Value score = q(tracker_.estimate().score, 3, 32);
    network_.add_inputs(kDiffusionStates,
                        {first, second, third, state(9, here.block(0, 6, -2, 2).v),
                         state(10, here.block(0, 4, -4, 4).v),
                         state(11, join({here.block(0, 2, -3, 3), score}).v)});
    return;
  }
  const Value block = here.block(0, 2, -2, 2);
  const Value tone = {4 * here.wide_tone().v + (far >> 14)};
  network_.add_inputs(
      rows_.screen_states,
      {first, second, third, state(6, join({block, {far, 65536}}).v),
       state(7, join({block, here.phase()}).v), state(8, join({tone, here.phase()}).v)});
}

void PelPredictor::choose_match(const Here& here, Int first) {
  const Int quality = matches_.quality();
  if (quality == 0) return;
  const auto m = [&](Int i, Int j) { return matches_.m(here.x % 8 + i, j); };
  network_.add_inputs(first,
                      {
                          join({{quality, 8}, m(0, 0), m(1, 0), m(0, 1), m(-1, 0), here.p(-1, 0)}),
                          join({{quality >= 4, 2},
                                m(0, 0),
                                m(-1, 1),
                                m(1, 1),
                                m(0, -1),
                                here.p(0, -1),
                                m(1, -1),
                                here.p(1, -1)}),
                      });
}

}  // namespace reference::bilevel_mix
