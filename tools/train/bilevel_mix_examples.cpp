#include "tools/train/bilevel_mix_examples.h"

#include <algorithm>
#include <cstdint>

#include "models/bilevel_mix/loop.h"

namespace qcodec::train {
namespace {

constexpr std::size_t kRoomForExamples = 40'000'000;

struct NoCoder {
  static constexpr bool kDecoding = false;
  static bool code(std::uint32_t /*probability_of_one*/, bool bit) { return bit; }
};

// Stands between the loop and the network. Pels that the first estimate found easy teach little, so
// only some of them are kept, with more weight.
class Recorder {
 public:
  Recorder(bilevel_mix::PelNetwork& network, Random& random) : network_(network), random_(random) {}

  void start_page(bool screened) { network_.start_page(screened); }
  std::uint32_t predict(const bilevel_mix::Features& features) {
    return network_.predict(features);
  }

  void learn(const bilevel_mix::Features& features, bool pel) {
    network_.learn(features, pel);
    const int odds = features.odds - bilevel_mix::kOddsLevels / 2;
    const int ease = pel ? odds : -1 - odds;  // In halves of a nat.
    const int weight = ease < 3 ? 1 : std::min(1 << (ease - 1) / 2, 8);
    if (random_.below(weight) != 0) return;
    Example& example =
        examples_.emplace_back(Example{features, pel, static_cast<std::uint8_t>(weight)});
    while (features.inputs[example.features.input_count - 1] >= built_in_)
      --example.features.input_count;
  }

  std::vector<Example>& examples() { return examples_; }

 private:
  bilevel_mix::PelNetwork& network_;
  Random& random_;
  int built_in_ = bilevel_mix::row_counts().built_in;
  std::vector<Example> examples_;
};

}  // namespace

ExampleCollector::ExampleCollector(const bilevel_mix::DiffusionFilters& filters, Random& random)
    : filters_(filters),
      random_(random),
      first_weights_(fit_weights({}, 0, random)),
      network_(bilevel_mix::network_design(), first_weights_, best_vector_target()) {
  examples_.reserve(kRoomForExamples);
}

void ExampleCollector::start_group() {
  memory_.emplace(filters_, best_vector_target());
  prototypes_ = {};
}

void ExampleCollector::add_page(RasterView page, std::size_t limit) {
  NoCoder coder;
  Recorder recorder(network_, random_);
  bilevel_mix::Memory& memory = memory_.value();
  code_known_page(coder, recorder, memory, plan_page(page, true, memory, prototypes_), page);
  std::vector<Example>& found = recorder.examples();
  limit = std::min(limit, found.size());
  shuffle(found, limit, random_);
  examples_.insert(examples_.end(), found.begin(),
                   found.begin() + static_cast<std::ptrdiff_t>(limit));
}

}  // namespace qcodec::train
