#include "models/bilevel_mix/features.h"

#include "codec/compiler.h"
#include "models/bilevel_mix/more_feature_lists.h"
#include "models/bilevel_mix/row_lists.h"
#include "models/cpu/scalar_version.h"

namespace qcodec::bilevel_mix {
namespace lists {
namespace {

// Where each list's rows begin.
struct Layout {
  static constexpr NumberContext kNoContext{};
  static constexpr NumberDecision kNoDecision{kNoContext};
  static constexpr int kRowsOfField = kNumberPatterns * PatternMemory::kStates;

  int end = 0;

  constexpr int take(int rows) { return (end += rows) - rows; }

  int glyph_output = take(rows_of(glyph_outputs({})));
  int plain_output = take(rows_of(plain_outputs({})));
  int screen_output = take(kScreenSpan * rows_of(screen_outputs({})));
  int more_screen_output = take(kScreenSpan * rows_of(more_screen_outputs({})));
  int number_output = take(rows_of(number_outputs(kNoDecision)));
  int text = take(rows_of(text_inputs({})));
  int glyph = take(rows_of(glyph_inputs({})));
  int glyph_states = take(rows_of(glyph_patterns({})));
  int plain = take(rows_of(plain_inputs({})));
  int plain_states = take(rows_of(plain_patterns({})));
  int more_glyph = take(rows_of(more_glyph_inputs({})));
  int more_plain = take(rows_of(more_plain_inputs({})));
  int text_match = take(rows_of(match_inputs({})));
  int number = take(rows_of(number_inputs(kNoDecision)));
  int number_states = take(NumberContext::kFields * kRowsOfField);
  int screen = take(kScreenSpan * rows_of(screen_inputs({})));
  int screen_states = take(kScreenSpan * rows_of(screen_patterns({})));
  int diffusion_states = take(kScreenSpan * rows_of(diffusion_patterns({})));
  int more_screen = take(kScreenSpan * rows_of(more_screen_inputs({})));
  int screen_match = take(kScreenSpan * rows_of(match_inputs({})));
  int page = take(kScreenSpan * rows_of(page_inputs({})));
};

constexpr Layout kLayout;

// In each of these, hash slots are prefetched first and read last, to hide the cache misses.

void find_glyph_features(const Surroundings& s, PatternMemory& memory, Features& features) {
  const auto patterns = memory.prefetch(glyph_patterns(s));
  RowLists<1> rows(features);
  rows.add_outputs(glyph_outputs(s), kLayout.glyph_output);
  rows.add(text_inputs(s), kLayout.text);
  rows.add(glyph_inputs(s), kLayout.glyph);
  rows.add(more_glyph_inputs(s), kLayout.more_glyph);
  rows.add(memory.look_up(patterns), kLayout.glyph_states);
  if (s.match.quality != 0) rows.add(match_inputs(s), kLayout.text_match);
  rows.close(s.odds);
}

void find_plain_features(const Surroundings& s, PatternMemory& memory, Features& features) {
  const auto patterns = memory.prefetch(plain_patterns(s));
  RowLists<1> rows(features);
  rows.add_outputs(plain_outputs(s), kLayout.plain_output);
  rows.add(text_inputs(s), kLayout.text);
  rows.add(plain_inputs(s), kLayout.plain);
  rows.add(more_plain_inputs(s), kLayout.more_plain);
  rows.add(memory.look_up(patterns), kLayout.plain_states);
  if (s.match.quality != 0) rows.add(match_inputs(s), kLayout.text_match);
  rows.close(s.odds);
}

void find_screen_features(const Surroundings& s, PatternMemory& memory, Features& features) {
  const bool diffused = !s.periodic;
  const auto patterns = memory.prefetch(diffused ? diffusion_patterns(s) : screen_patterns(s));
  RowLists<kScreenSpan> rows(features);
  rows.add_outputs(screen_outputs(s), kLayout.screen_output);
  rows.add_outputs(more_screen_outputs(s), kLayout.more_screen_output);
  rows.add(screen_inputs(s), kLayout.screen);
  rows.add(more_screen_inputs(s), kLayout.more_screen);
  rows.add(memory.look_up(patterns), diffused ? kLayout.diffusion_states : kLayout.screen_states);
  if (s.match.quality != 0) rows.add(match_inputs(s), kLayout.screen_match);
  rows.add(page_inputs(s), kLayout.page);
  rows.close(s.odds);
}

void find_pel_features(const Surroundings& around, PatternMemory& memory, Features& features) {
  if (around.trust != 0) {
    find_glyph_features(around, memory, features);
  } else if (around.screened) {
    find_screen_features(around, memory, features);
  } else {
    find_plain_features(around, memory, features);
  }
}

}  // namespace
}  // namespace lists

RowCounts row_counts() {
  return {lists::kLayout.text, lists::kLayout.screen, lists::kLayout.page, lists::kLayout.end};
}

PelFeatureFinder pel_feature_finder(VectorTarget target) {
  return scalar_version<lists::find_pel_features>(target);
}

QCODEC_FLATTEN void find_features(const NumberDecision& decision, PatternMemory& memory,
                                  Features& features) {
  constexpr const lists::Layout& kRows = lists::kLayout;
  const auto patterns = memory.prefetch(lists::number_patterns(decision));
  lists::RowLists<1> rows(features);
  rows.add_outputs(lists::number_outputs(decision), kRows.number_output);
  rows.add(lists::number_inputs(decision), kRows.number);
  rows.add(memory.look_up(patterns),
           kRows.number_states + lists::field(decision).value * lists::Layout::kRowsOfField);
  rows.close(kOddsLevels / 2);
}

}  // namespace qcodec::bilevel_mix
