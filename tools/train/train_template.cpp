// Fits the start states of the built-in templates.
//
//   qcodec-train-template BILEVEL_FOLDER models/tables/template_starts.bin

#include <algorithm>
#include <cstdio>
#include <vector>

#include "models/bilevel/row_window.h"
#include "models/bilevel/template_search.h"
#include "models/raster/operations.h"
#include "tools/common/image_folder.h"
#include "tools/train/start_states.h"
#include "tools/train/write_table.h"

namespace qcodec {
namespace {

constexpr std::size_t kContexts = 1 << kContextBits;

using Counts = std::vector<Counter::State>;

// A start state matters only until the estimator has moved a few times, so a page in which a
// context is common gets little more say than one in which it is rare.
void add_page(RasterView page, const FixedPels& pels, double page_weight, Counts& pooled) {
  constexpr double kTellingLps = 8;
  Counts counts(kContexts);
  Counter counter;
  RowWindow window(page, make_template(pels), best_vector_target());
  window.gate_by_nearest_row();
  for (int y = 0; y < page.height; ++y) window.code_row(counter, counts.data(), page);
  for (std::size_t context = 0; context < kContexts; ++context) {
    const double lps = std::ranges::min(counts[context].seen);
    pooled[context].add(counts[context], page_weight * kTellingLps / (kTellingLps + lps + 1));
  }
}

// P(1) for every context. Adding the template's pels in turn, each estimate leans on that of the
// context without the latest, which carries the rare and unseen ones.
std::vector<double> smoothed(const Counts& pooled, const FixedPels& pels) {
  constexpr double kParentWeight = 30;
  constexpr double kTellingPels = 2;
  std::vector<double> estimates(kContexts, 0.5);
  unsigned used = 0;
  for (const int bit : assign_bits(pels)) {
    used |= 1U << bit;
    Counts merged(kContexts);
    for (std::size_t context = 0; context < kContexts; ++context) {
      const double weight = kTellingPels / (kTellingPels + pooled[context].total());
      merged[context & used].add(pooled[context], used == kContexts - 1 ? 1 : weight);
    }
    for (std::size_t context = 0; context < kContexts; ++context) {
      const Counter::State& counts = merged[context & used];
      estimates[context] =
          (counts.seen[1] + kParentWeight * estimates[context]) / (counts.total() + kParentWeight);
    }
  }
  return estimates;
}

Bytes train(const char* folder) {
  constexpr double kOtherKindWeight = 0.3;
  std::vector<Raster> pages;
  for (NamedRaster& image : load_images(folder)) {
    if (!image.raster.shape().bilevel()) throw std::runtime_error(image.name + " is not bilevel");
    if (is_mostly_set(image.raster.view())) invert(image.raster.view(), image.raster.span());
    pages.push_back(reduced(image.raster.view()));
    pages.push_back(std::move(image.raster));
  }

  Bytes table;
  for (const TemplateKind kind : {TemplateKind::rough, TemplateKind::smooth}) {
    const FixedPels& pels = kBuiltInPels[static_cast<int>(kind)];
    Counts pooled(kContexts);
    for (const Raster& page : pages) {
      const double weight = choose_built_in(page.view()) == kind ? 1 : kOtherKindWeight;
      add_page(page.view(), pels, weight, pooled);
    }
    for (const double estimate : smoothed(pooled, pels)) table.push_back(start_state(estimate));
  }
  return table;
}

}  // namespace
}  // namespace qcodec

int main(int argc, char** argv) {
  if (argc != 3) {
    std::fputs("usage: qcodec-train-template BILEVEL_FOLDER OUTPUT.bin\n", stderr);
    return 2;
  }
  return qcodec::write_table(argv[2], [&] { return qcodec::train(argv[1]); });
}
