#include "models/bilevel_mix/page_plan.h"

#include <algorithm>

#include "models/bilevel_mix/glyphs/lines.h"
#include "models/bilevel_mix/reference_search.h"
#include "models/bilevel_mix/screen_search.h"

namespace qcodec::bilevel_mix {
namespace {

// Beyond these, the searches' tables would outweigh the page.
constexpr int kMinMatchedWidth = 32;
constexpr int kMaxMatchedHeight = 1 << 24;

}  // namespace

PagePlan plan_page(RasterView stripe, bool matching, const Memory& memory,
                   GlyphPrototypes& prototypes) {
  const PaddedPage page(stripe);
  PagePlan plan;
  if (const auto same = std::ranges::find(memory.pages, page);
      matching && same != memory.pages.end()) {
    plan.duplicate_of = static_cast<int>(same - memory.pages.begin());
    return plan;
  }
  if (page.width() > kMaxPlannedWidth) return plan;

  plan.screen = find_screen(page, memory.filters);
  if (!matching || plan.serpentine() || page.width() < kMinMatchedWidth ||
      page.height() > kMaxMatchedHeight) {
    return plan;
  }
  plan.reference = find_reference(page, memory.pages);
  plan.has_matches = plan.screen || plan.reference;

  std::vector<TextLine> lines = find_text_lines(page);
  if (plan.reference)
    drop_copies(lines, page, memory.pages[plan.reference->page], plan.reference->offset);
  plan.glyphs =
      match_glyphs(page, static_cast<int>(memory.pages.size()), lines, prototypes, memory.target);
  // Without a match of its own, a page may still hold the founders of later families.
  plan.has_glyphs = !lines.empty();
  return plan;
}

}  // namespace qcodec::bilevel_mix
