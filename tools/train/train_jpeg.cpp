// Fits the two networks of one of the models for JPEG.
//
//   qcodec-train-jpeg fast models/tables/jpeg_fast.bin CORPUS/train/jpeg
//   qcodec-train-jpeg best models/tables/jpeg_best.bin CORPUS/train/jpeg
//
// The examples are made from those files alone. The fit is in floating point, in a fixed order:
// runs with one vector target and one libjpeg give the same table, and others an equally good one.

#include <algorithm>
#include <cstddef>
#include <filesystem>
#include <iostream>
#include <span>
#include <stdexcept>
#include <string_view>
#include <utility>
#include <vector>

#include "imageio/os/file.h"
#include "models/cpu/host.h"
#include "models/jpeg/design.h"
#include "models/jpeg/model.h"
#include "tools/common/image_folder.h"
#include "tools/train/dice.h"
#include "tools/train/jpeg_crops.h"
#include "tools/train/jpeg_examples.h"
#include "tools/train/jpeg_fit.h"
#include "tools/train/write_table.h"

namespace qcodec::jpeg::training {
namespace {

// Each term has examples of its own, since all of them together would not fit in memory.
constexpr int kTerms = 12;
constexpr int kCropsPerTerm = 400;
constexpr std::size_t kUsualWords = std::size_t{1} << 28;

// A network and its examples.
class Course {
 public:
  Course(Model model, bool later, Dice& dice)
      : model_(model),
        examples_{Design(plan_of(model, later))},
        learner_(examples_.design, dice),
        minibatches_(later                  ? 3000
                     : model == Model::fast ? 12000
                                            : 9000) {
    examples_.words.reserve(2 * kUsualWords);
    prefer_huge_pages(examples_.words.data(), 2 * kUsualWords * sizeof examples_.words[0]);
  }

  void add(const Slab& slab) { add_examples(slab, model_, examples_); }

  // Returns the mean cost of a block in bits. The rate rises quickly, and then falls to nothing.
  float learn_term(int term, Dice& dice) {
    if (examples_.blocks.empty()) throw std::runtime_error("the files give no examples");
    const float top_rate = model_ == Model::fast ? 0.003F : 0.002F;
    const float all = kTerms * minibatches_;
    double bits = 0;
    for (int i = 0; i < minibatches_; ++i) {
      const float done = term * minibatches_ + i;
      bits +=
          learner_.learn(examples_, top_rate * std::min((done + 1) / 300, 1 - done / all), dice);
    }
    examples_.blocks.clear();
    examples_.words.clear();
    return static_cast<float>(bits / minibatches_);
  }

  Bytes table() const { return learner_.table(); }

 private:
  Model model_;
  Examples examples_;
  Learner learner_;
  int minibatches_;  // In a term.
};

std::vector<Scan> read_scans(const char* folder) {
  std::vector<Scan> scans;
  for (const std::filesystem::path& path : files_in(folder)) {
    const FileSource file(path);
    Scan scan(file.read(0, file.size()));
    if (!scan.inked.empty() && !scan.picture.samples.empty()) scans.push_back(std::move(scan));
  }
  if (scans.empty()) throw std::runtime_error("there are no gray or YCbCr scans to learn from");
  return scans;
}

Bytes train(Model model, std::span<const Scan> scans) {
  Dice dice;
  Course first(model, /*later=*/false, dice);
  Course later(model, /*later=*/true, dice);
  for (int term = 0; term < kTerms; ++term) {
    for (int crop = 0; crop < kCropsPerTerm; ++crop) {
      const Slab slab = random_crop(scans, dice);
      first.add(slab);
      later.add(slab);
    }
    const float first_bits = first.learn_term(term, dice);
    const float later_bits = later.learn_term(term, dice);
    std::cout << "term " << term + 1 << " of " << kTerms << ": " << first_bits
              << " bits a block of the first component, " << later_bits << " of the others"
              << std::endl;
  }
  Bytes table = first.table();
  append(table, later.table());
  return table;
}

}  // namespace
}  // namespace qcodec::jpeg::training

int main(int argc, char** argv) {
  using qcodec::jpeg::Model;
  const std::string_view name = argc == 4 ? argv[1] : "";
  if (name != "fast" && name != "best") {
    std::cerr << "usage: qcodec-train-jpeg fast|best TABLE FOLDER\n";
    return 2;
  }
  return qcodec::write_table(argv[2], [&] {
    return qcodec::jpeg::training::train(name == "fast" ? Model::fast : Model::best,
                                         qcodec::jpeg::training::read_scans(argv[3]));
  });
}
