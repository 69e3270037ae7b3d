#include "container/model_table.h"

#include <algorithm>
#include <array>

#include "codec/binary_coders.h"
#include "codec/error.h"
#include "models/bilevel_mix.h"
#include "models/gray.h"
#include "models/gray_mix.h"
#include "models/seven_pel.h"
#include "models/template_model.h"

namespace qcodec {

namespace {

// Stripes of equal height and at most about `Pels` each.
template <std::size_t Pels>
int even_stripe_rows(const RasterShape& plane) {
  const std::size_t stripes = divide_up(plane.pels(), Pels);
  return static_cast<int>(divide_up(static_cast<std::size_t>(plane.height), stripes));
}

// A fax page stays whole, and A4 at 300 dpi gives two threads a stripe each.
constexpr std::size_t kBilevelStripePels = 4'500'000;

// Glyphs match only within a stripe, so here it is the page, up to A4 at 600 dpi and a little more.
constexpr std::size_t kWholePagePels = 40'000'000;

constexpr std::array kImageModels = {
    ImageModel{ModelId::seven_pel, true, CoderId::multirate24, even_stripe_rows<kBilevelStripePels>,
               encode_seven_pel, decode_seven_pel, measure_seven_pel},
    ImageModel{ModelId::template16, true, CoderId::q5, even_stripe_rows<kBilevelStripePels>,
               encode_template, decode_template, measure_template},
    ImageModel{ModelId::gray, false, CoderId::lanes, gray_stripe_rows, encode_gray, decode_gray,
               measure_gray},
    ImageModel{ModelId::bilevel_mix, true, CoderId::range, even_stripe_rows<kWholePagePels>,
               encode_bilevel_mix, decode_bilevel_mix, measure_bilevel_mix},
    ImageModel{ModelId::gray_mix, false, CoderId::range, gray_mix_stripe_rows, encode_gray_mix,
               decode_gray_mix, measure_gray_mix},
};

constexpr std::array kGrayCoders = {CoderId::lanes,        CoderId::q5,          CoderId::q6,
                                    CoderId::multirate,    CoderId::multirate24, CoderId::skew,
                                    CoderId::multialphabet};
constexpr std::array kMixingCoders = {CoderId::range};
constexpr std::array kNoCoder = {CoderId::none};

bool runs_on(ModelId model, CoderId coder) {
  return std::ranges::count(coders_of(model), coder) != 0;
}

std::string mismatch(ModelId model, CoderId coder) {
  return "model " + std::string(name(model)) + " does not run on coder " + std::string(name(coder));
}

template <typename Id>
void check_known(Id id, std::size_t known, const std::string& kind) {
  const auto number = static_cast<std::size_t>(id);
  if (number >= known) {
    throw Error(ErrorKind::unsupported,
                kind + " " + std::to_string(number) + " needs a newer qcodec");
  }
}

}  // namespace

const ImageModel& image_model(ModelId id) {
  const auto* const model = std::ranges::find(kImageModels, id, &ImageModel::id);
  if (model == kImageModels.end()) {
    throw Error(ErrorKind::invalid_argument,
                "model " + std::string(name(id)) + " does not code pels");
  }
  return *model;
}

std::span<const CoderId> coders_of(ModelId model) {
  switch (model) {
    case ModelId::seven_pel:
    case ModelId::template16:
    case ModelId::bytes:
      return kBinaryCoders;
    case ModelId::gray:
      return kGrayCoders;
    case ModelId::bilevel_mix:
    case ModelId::gray_mix:
      return kMixingCoders;
    case ModelId::stored:
      break;
  }
  return kNoCoder;
}

std::string coder_list(ModelId model) {
  std::string list;
  for (const CoderId coder : coders_of(model)) {
    list.append(list.empty() ? "" : ", ").append(name(coder));
  }
  return list;
}

void check_requested_pair(ModelId model, CoderId coder) {
  if (!runs_on(model, coder)) {
    throw Error(ErrorKind::invalid_argument,
                mismatch(model, coder) + "; use one of " + coder_list(model));
  }
}

void check_stored_pair(ModelId model, CoderId coder) {
  check_known(model, kModelNames.size(), "model");
  check_known(coder, kCoderNames.size(), "coder");
  if (!runs_on(model, coder)) throw_damaged(mismatch(model, coder));
}

}  // namespace qcodec
