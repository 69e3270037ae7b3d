#pragma once

// The start of a stripe's code, for both directions.

#include <optional>

#include "codec/error.h"
#include "models/bilevel_mix/glyphs/numbers.h"
#include "models/bilevel_mix/page_plan.h"

namespace qcodec::bilevel_mix {

template <typename Coder>
class HeaderCoder {
 public:
  HeaderCoder(Coder& coder, const Memory& memory)
      : coder_(coder), earlier_pages_(static_cast<int>(memory.pages.size())) {}

  void code(PagePlan& plan) {
    if (earlier_pages_ > 0) {
      if (int* const page = code_presence(plan.duplicate_of)) {
        code_range(*page, 0, earlier_pages_ - 1);
        return;
      }
    }
    code_flag(plan.has_glyphs);
    if (Screen* const screen = code_presence(plan.screen)) code_screen(*screen);
    code_flag(plan.has_matches);
    if (!plan.has_matches || earlier_pages_ == 0) return;
    if (Reference* const reference = code_presence(plan.reference)) {
      code_range(reference->page, 0, earlier_pages_ - 1);
      code_range(reference->offset.x, -Reference::kReach, Reference::kReach);
      code_range(reference->offset.y, -Reference::kReach, Reference::kReach);
    }
  }

 private:
  void code_screen(Screen& screen) {
    code_range(screen.period, 1, Screen::kMaxPeriod);
    for (Point& offset : screen.far_pels) {
      code_range(offset.x, -Screen::kReach, Screen::kReach);
      code_range(offset.y, -Screen::kReach, 0);
      if (!Screen::is_coded_earlier(offset)) throw_damaged("a far pel is not yet decoded");
    }
    code_range(screen.filter, 0, kDiffusionFilters - 1);
    if (screen.serpentine()) code_range(screen.backward_parity, 0, 1);
  }

  void code_flag(bool& flag) { flag = coder_.code(0x8000, flag); }

  void code_range(int& value, int min, int max) {
    value = min + code_uniform(coder_, max - min + 1, value - min);
  }

  template <typename Part>
  Part* code_presence(std::optional<Part>& part) {
    if (!coder_.code(0x8000, part.has_value())) return nullptr;
    return part ? &*part : &part.emplace();
  }

  Coder& coder_;
  int earlier_pages_;
};

}  // namespace qcodec::bilevel_mix
