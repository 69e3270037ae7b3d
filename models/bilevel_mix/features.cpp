#include "models/bilevel_mix/features.h"

#include <cstddef>

#include "codec/compiler.h"
#include "models/bilevel_mix/feature_lists_v2.h"
#include "models/cpu/scalar_version.h"

namespace qcodec::bilevel_mix {
namespace lists {
namespace {

template <std::size_t Count>
constexpr int rows_of(const std::array<Choice, Count>& choices) {
  int rows = 0;
  for (const Choice& choice : choices) rows += choice.size;
  return rows;
}

template <std::size_t Count>
constexpr int rows_of(const std::array<std::uint64_t, Count>& /*patterns*/) {
  return Count * PatternMemory::kStates;
}

// Where each list's rows begin. Those that only version 2 has take no room in version 1.
struct Layout {
  explicit constexpr Layout(Version version) : is_v2(version == Version::v2) {}

  static constexpr NumberContext kNoContext{};
  static constexpr NumberDecision kNoDecision{kNoContext};
  static constexpr int kRowsOfField = kNumberPatterns * PatternMemory::kStates;

  bool is_v2;
  int end = 0;

  constexpr int take(int rows) { return (end += rows) - rows; }
  constexpr int take_v2(int rows) { return take(is_v2 ? rows : 0); }

  int glyph_output = take(rows_of(glyph_outputs({})));
  int plain_output = take(rows_of(plain_outputs({})));
  int screen_output = take(kScreenSpan * rows_of(screen_outputs({})));
  int more_screen_output = take_v2(kScreenSpan * rows_of(more_screen_outputs({})));
  int number_output = take_v2(rows_of(number_outputs(kNoDecision)));
  int text = take(rows_of(text_inputs({})));
  int glyph = take(rows_of(glyph_inputs({})));
  int glyph_states = take(rows_of(glyph_patterns({})));
  int plain = take(rows_of(plain_inputs({})));
  int plain_states = take(rows_of(plain_patterns({})));
  int more_glyph = take_v2(rows_of(more_glyph_inputs({})));
  int more_plain = take_v2(rows_of(more_plain_inputs({})));
  int text_match = take_v2(rows_of(match_inputs({})));
  int number = take_v2(rows_of(number_inputs(kNoDecision)));
  int number_states = take_v2(NumberContext::kFields * kRowsOfField);
  int screen = take(kScreenSpan * rows_of(screen_inputs({})));
  int screen_states = take(kScreenSpan * rows_of(screen_patterns({})));
  int diffusion_states = take_v2(kScreenSpan * rows_of(diffusion_patterns({})));
  int more_screen = take_v2(kScreenSpan * rows_of(more_screen_inputs({})));
  int screen_match = take_v2(kScreenSpan * rows_of(match_inputs({})));
  int page = take(kScreenSpan * rows_of(page_inputs({})));
};

template <Version V>
constexpr Layout kLayout(V);

// Turns choices into row numbers, where each choice takes `Span` rows.
template <int Span>
class RowLists {
 public:
  explicit RowLists(Features& features) : features_(features) {}

  template <std::size_t Count>
  void add_outputs(const std::array<Choice, Count>& choices, int first_row) {
    append(choices, first_row, &features_.outputs[outputs_]);
    outputs_ += Count;
  }

  template <std::size_t Count>
  void add(const std::array<Choice, Count>& choices, int first_row) {
    append(choices, first_row, &features_.inputs[inputs_]);
    inputs_ += Count;
  }

  template <std::size_t Count>
  void add(const std::array<int, Count>& states, int first_row) {
    std::array<Choice, Count> choices{};
    for (std::size_t i = 0; i < Count; ++i) choices[i] = {PatternMemory::kStates, states[i]};
    add(choices, first_row);
  }

  void close(int odds) const {
    features_.odds = static_cast<std::uint8_t>(odds);
    features_.span = Span;
    features_.output_count = static_cast<std::uint8_t>(outputs_);
    features_.input_count = static_cast<std::uint8_t>(inputs_);
  }

 private:
  template <std::size_t Count>
  static void append(const std::array<Choice, Count>& choices, int first_row, std::uint16_t* rows) {
    QCODEC_UNROLL(32)
    for (const Choice& choice : choices) {
      *rows++ = static_cast<std::uint16_t>(first_row + Span * choice.value);
      first_row += Span * choice.size;
    }
  }

  Features& features_;
  std::size_t outputs_ = 0;
  std::size_t inputs_ = 0;
};

// In each of these, hash slots are prefetched first and read last, to hide the cache misses.

template <Version V>
void find_glyph_features(const Surroundings& s, PatternMemory& memory, Features& features) {
  const auto patterns = memory.prefetch(glyph_patterns(s));
  RowLists<1> rows(features);
  rows.add_outputs(glyph_outputs(s), kLayout<V>.glyph_output);
  rows.add(text_inputs(s), kLayout<V>.text);
  rows.add(glyph_inputs(s), kLayout<V>.glyph);
  if (V == Version::v2) rows.add(more_glyph_inputs(s), kLayout<V>.more_glyph);
  rows.add(memory.look_up(patterns), kLayout<V>.glyph_states);
  if (V == Version::v2 && s.match.quality != 0) rows.add(match_inputs(s), kLayout<V>.text_match);
  rows.close(s.odds);
}

template <Version V>
void find_plain_features(const Surroundings& s, PatternMemory& memory, Features& features) {
  const auto patterns = memory.prefetch(plain_patterns(s));
  RowLists<1> rows(features);
  rows.add_outputs(plain_outputs(s), kLayout<V>.plain_output);
  rows.add(text_inputs(s), kLayout<V>.text);
  rows.add(plain_inputs(s), kLayout<V>.plain);
  if (V == Version::v2) rows.add(more_plain_inputs(s), kLayout<V>.more_plain);
  rows.add(memory.look_up(patterns), kLayout<V>.plain_states);
  if (V == Version::v2 && s.match.quality != 0) rows.add(match_inputs(s), kLayout<V>.text_match);
  rows.close(s.odds);
}

template <Version V>
void find_screen_features(const Surroundings& s, PatternMemory& memory, Features& features) {
  const bool diffused = V == Version::v2 && !s.periodic;
  const auto patterns = memory.prefetch(diffused ? diffusion_patterns(s) : screen_patterns(s));
  RowLists<kScreenSpan> rows(features);
  rows.add_outputs(screen_outputs(s), kLayout<V>.screen_output);
  if (V == Version::v2) rows.add_outputs(more_screen_outputs(s), kLayout<V>.more_screen_output);
  rows.add(screen_inputs(s), kLayout<V>.screen);
  if (V == Version::v2) rows.add(more_screen_inputs(s), kLayout<V>.more_screen);
  rows.add(memory.look_up(patterns),
           diffused ? kLayout<V>.diffusion_states : kLayout<V>.screen_states);
  if (V == Version::v2 && s.match.quality != 0) rows.add(match_inputs(s), kLayout<V>.screen_match);
  rows.add(page_inputs(s), kLayout<V>.page);
  rows.close(s.odds);
}

template <Version V>
void find_pel_features(const Surroundings& around, PatternMemory& memory, Features& features) {
  if (around.trust != 0) {
    find_glyph_features<V>(around, memory, features);
  } else if (around.screened) {
    find_screen_features<V>(around, memory, features);
  } else {
    find_plain_features<V>(around, memory, features);
  }
}

}  // namespace
}  // namespace lists

RowCounts row_counts(Version version) {
  const lists::Layout& layout =
      version == Version::v1 ? lists::kLayout<Version::v1> : lists::kLayout<Version::v2>;
  return {layout.text, layout.screen, layout.page, layout.end};
}

PelFeatureFinder pel_feature_finder(Version version, VectorTarget target) {
  return version == Version::v1 ? scalar_version<lists::find_pel_features<Version::v1>>(target)
                                : scalar_version<lists::find_pel_features<Version::v2>>(target);
}

QCODEC_FLATTEN void find_features(const NumberDecision& decision, PatternMemory& memory,
                                  Features& features) {
  constexpr const lists::Layout& kRows = lists::kLayout<Version::v2>;
  const auto patterns = memory.prefetch(lists::number_patterns(decision));
  lists::RowLists<1> rows(features);
  rows.add_outputs(lists::number_outputs(decision), kRows.number_output);
  rows.add(lists::number_inputs(decision), kRows.number);
  rows.add(memory.look_up(patterns),
           kRows.number_states + lists::field(decision).value * lists::Layout::kRowsOfField);
  rows.close(kOddsLevels / 2);
}

}  // namespace qcodec::bilevel_mix
