#include "models/bilevel_mix/legacy/features.h"

#include "models/bilevel_mix/row_lists.h"
#include "models/cpu/scalar_version.h"

namespace qcodec::bilevel_mix::legacy {
namespace {

using namespace lists;

// Where each list's rows begin.
struct RowStarts {
  int end = 0;

  constexpr int take(int rows) { return (end += rows) - rows; }

  int glyph_output = take(rows_of(glyph_outputs({})));
  int plain_output = take(rows_of(plain_outputs({})));
  int screen_output = take(kScreenSpan * rows_of(screen_outputs({})));
  int text = take(rows_of(text_inputs({})));
  int glyph = take(rows_of(glyph_inputs({})));
  int glyph_states = take(rows_of(glyph_patterns({})));
  int plain = take(rows_of(plain_inputs({})));
  int plain_states = take(rows_of(plain_patterns({})));
  int screen = take(kScreenSpan * rows_of(screen_inputs({})));
  int screen_states = take(kScreenSpan * rows_of(screen_patterns({})));
  int page = take(kScreenSpan * rows_of(page_inputs({})));
};

constexpr RowStarts kStarts;

void list_rows(const Surroundings& s, PatternMemory& memory, Features& features) {
  if (s.trust != 0) {
    const auto patterns = memory.prefetch(glyph_patterns(s));
    RowLists<1> rows(features);
    rows.add_outputs(glyph_outputs(s), kStarts.glyph_output);
    rows.add(text_inputs(s), kStarts.text);
    rows.add(glyph_inputs(s), kStarts.glyph);
    rows.add(memory.look_up(patterns), kStarts.glyph_states);
    rows.close(s.odds);
  } else if (s.screened) {
    const auto patterns = memory.prefetch(screen_patterns(s));
    RowLists<kScreenSpan> rows(features);
    rows.add_outputs(screen_outputs(s), kStarts.screen_output);
    rows.add(screen_inputs(s), kStarts.screen);
    rows.add(memory.look_up(patterns), kStarts.screen_states);
    rows.add(page_inputs(s), kStarts.page);
    rows.close(s.odds);
  } else {
    const auto patterns = memory.prefetch(plain_patterns(s));
    RowLists<1> rows(features);
    rows.add_outputs(plain_outputs(s), kStarts.plain_output);
    rows.add(text_inputs(s), kStarts.text);
    rows.add(plain_inputs(s), kStarts.plain);
    rows.add(memory.look_up(patterns), kStarts.plain_states);
    rows.close(s.odds);
  }
}

}  // namespace

RowCounts row_counts() { return {kStarts.text, kStarts.screen, kStarts.page, kStarts.end}; }

PelFeatureFinder pel_feature_finder(VectorTarget target) {
  return scalar_version<list_rows>(target);
}

}  // namespace qcodec::bilevel_mix::legacy
