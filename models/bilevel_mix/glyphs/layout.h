#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <deque>
#include <utility>
#include <vector>

#include "codec/error.h"
#include "models/bilevel_mix/glyphs/components.h"
#include "models/bilevel_mix/glyphs/dictionary.h"
#include "models/bilevel_mix/glyphs/history.h"
#include "models/bilevel_mix/glyphs/numbers.h"

namespace qcodec::bilevel_mix {

// Codes a GlyphPlan between the rows of the last of `pages`, and keeps the guide to its glyphs.
// A decoder's plan is empty.
template <typename Coder, typename Decider>
class GlyphLayout {
 public:
  GlyphLayout(Coder& coder, Decider decider, const std::deque<PaddedPage>& pages,
              GlyphDictionary& dictionary, const GlyphGuide::Settings& settings,
              const GlyphPlan& plan)
      : coder_(coder),
        numbers_(std::move(decider)),
        plan_(plan),
        pages_(pages),
        page_(pages_.back()),
        dictionary_(dictionary),
        guide_(page_, dictionary_.families, settings),
        allowance_(page_) {}

  // Call for y = 0, 1, 2 ..., once the rows above y are on the page.
  GlyphGuide::Rows start_row(int y) {
    if (y > 0) list_components(y - 1);
    for (;; ++next_line_) {
      const bool planned = next_line_ < plan_.lines.size() && plan_.lines[next_line_].row == y;
      if (!dictionary_.more_lines.code(coder_, planned)) return guide_.paint(y);
      code_line(y, planned ? plan_.lines[next_line_].glyphs : std::vector<Glyph>{});
    }
  }

  // Lists the components of the last two rows, for later pages.
  void finish() {
    list_components(page_.height() - 1);
    list_components(page_.height());
  }

 private:
  using Field = NumberContext::Field;

  // Symbols.
  static constexpr int kEndOfLine = 0;
  static constexpr int kNewFamily = 1;
  static constexpr int kFirstFamily = 2;

  static constexpr int kNoFamily = -1;

  void list_components(int y) {
    const int page = static_cast<int>(pages_.size()) - 1;
    for (const Box& box : finder_.add_row(page_, y)) {
      if (is_glyph_sized(box))
        dictionary_.components[guide_.was_expected(box) ? 1 : 0].push_back({page, box});
    }
  }

  void code_line(int y, const std::vector<Glyph>& glyphs) {
    history_.start_line();
    for (std::size_t i = 0;; ++i) {
      const Glyph planned = i < glyphs.size() ? glyphs[i] : Glyph{kNoFamily, {}};
      const int family = code_family(planned.family);
      if (family == kNoFamily && i == 0) throw_damaged("a line has no glyphs");
      if (family == kNoFamily) return;

      Box box = dictionary_.families[family].founder;
      box.left = planned.corner.x;
      box.top = planned.corner.y - y;
      if (i == 0) {
        code_first_glyph(family, box, y);
      } else {
        code_next_glyph(family, box, y);
      }
    }
  }

  int code_family(int family) {
    const auto known = static_cast<int>(dictionary_.families.size());
    int symbol = family == known ? kNewFamily : kFirstFamily + family;
    symbol = numbers_.code(history_.symbol(), family == kNoFamily ? kEndOfLine : symbol);
    if (symbol == kEndOfLine) return kNoFamily;
    if (symbol >= kFirstFamily + known) throw_damaged("a glyph is of an unknown family");
    if (symbol != kNewFamily) return symbol - kFirstFamily;
    if (known == kMaxFamilies) throw_damaged("the page has too many glyph families");
    const auto [page, box] =
        code_founder(Coder::kDecoding ? Component{} : plan_.founders[next_founder_++]);
    dictionary_.families.push_back({box, {{&pages_[page], box.grown(1).corner()}}});
    dictionary_.spacing.add_family();
    return known;
  }

  Component code_founder(const Component& founder) {
    const auto& lists = dictionary_.components;
    const bool expected =
        dictionary_.founder_expected.code(coder_, index_of(founder, lists[0]) < 0);
    const std::vector<Component>& list = lists[expected ? 1 : 0];
    if (list.empty()) throw_damaged("a glyph family has no founder");
    return list[code_uniform(coder_, static_cast<int>(list.size()), index_of(founder, list))];
  }

  static int index_of(const Component& component, const std::vector<Component>& list) {
    const auto end_of = [](const Component& one) { return std::pair{one.page, one.box.bottom()}; };
    const auto last = std::ranges::upper_bound(list, end_of(component), {}, end_of);
    const auto found =
        std::find_if(std::ranges::lower_bound(list, end_of(component), {}, end_of), last,
                     [&](const Component& one) { return one.box == component.box; });
    return found == last ? -1 : static_cast<int>(found - list.begin());
  }

  // From here on, boxes count their rows from y.
  void code_first_glyph(int family, Box box, int y) {
    indent_ += numbers_.code_signed({Field::indent}, box.left - indent_);
    box.left = indent_;
    box.top = numbers_.code({Field::depth}, box.top);
    announce(family, box, y, {});
    dictionary_.spacing.start_line(family, box);
    history_.add(kFirstFamily + family, true, 0, 0);
  }

  void code_next_glyph(int family, Box box, int y) {
    GlyphSpacing& spacing = dictionary_.spacing;
    const int symbol = kFirstFamily + family;
    const GlyphSpacing::Prediction left = spacing.left_edge(family);
    const GlyphSpacing::Prediction bottom = spacing.bottom(family);
    const int peer = spacing.knows_drop(family) ? symbol : 0;
    const int excess =
        numbers_.code_signed(history_.left(left.context, symbol), box.left - left.value);
    const int rise =
        numbers_.code_signed(history_.bottom(bottom.context, peer), box.bottom() - bottom.value);
    box.left = left.value + excess;
    box.top = bottom.value + rise - box.height;
    announce(family, box, y, {left.misplacement(excess), bottom.misplacement(rise)});
    history_.add(symbol, spacing.continue_line(family, box), excess, rise);
  }

  void announce(int family, Box box, int y, Point misplacement) {
    box.top += y;
    if (!can_announce(box, y, page_)) throw_damaged("a glyph lies out of bounds");
    if (!allowance_.take(box)) throw_damaged("the page has too many glyphs");
    guide_.expect(family, box, misplacement);
  }

  Coder& coder_;
  NumberCoder<Decider> numbers_;
  const GlyphPlan& plan_;
  const std::deque<PaddedPage>& pages_;
  const PaddedPage& page_;
  GlyphDictionary& dictionary_;
  GlyphGuide guide_;
  GlyphAllowance allowance_;
  ComponentFinder finder_;
  GlyphHistory history_;
  std::size_t next_line_ = 0;
  std::size_t next_founder_ = 0;
  int indent_ = 0;
};

}  // namespace qcodec::bilevel_mix
