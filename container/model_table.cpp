#include "container/model_table.h"

#include <algorithm>
#include <array>

#include "codec/binary_coders.h"
#include "codec/error.h"
#include "models/bands/model.h"
#include "models/bilevel/seven_pel.h"
#include "models/bilevel/template_model.h"
#include "models/bilevel_mix/legacy/model.h"
#include "models/bilevel_mix/model.h"
#include "models/gray/model.h"
#include "models/gray_mix/model.h"

namespace qcodec {

namespace {

constexpr std::array kImageModels = {
    kSevenPelModel, kTemplateModel,    kGrayModel,  kBilevelMixModel,
    kGrayMixModel,  kBilevelMix2Model, kEdgesModel,
};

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
  if (number >= known) throw_too_new(kind + " " + std::to_string(number));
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
  if (model == ModelId::uniform) return kNoCoder;
  return model == ModelId::bytes ? kBinaryCoders : image_model(model).coders;
}

bool has_matching(ModelId model) {
  return model != ModelId::uniform && model != ModelId::bytes && image_model(model).has_matching;
}

bool has_memory(ModelId model) {
  return model != ModelId::uniform && model != ModelId::bytes &&
         image_model(model).make_memory != nullptr;
}

bool is_mixing(ModelId model) { return runs_on(model, CoderId::range); }

FormatVersion first_version(ModelId model) {
  switch (model) {
    case ModelId::uniform:
    case ModelId::seven_pel:
    case ModelId::template16:
    case ModelId::gray:
    case ModelId::bytes:
    case ModelId::bilevel_mix:
    case ModelId::gray_mix:
      return FormatVersion::release1;
    case ModelId::edges:
    case ModelId::bilevel_mix2:
      return FormatVersion::release2;
  }
  return kFormatVersion;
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
    throw Error(ErrorKind::invalid_argument, mismatch(model, coder),
                "use one of " + coder_list(model));
  }
}

void check_recorded_pair(ModelId model, CoderId coder) {
  check_known(model, kModelNames.size(), "model");
  check_known(coder, kCoderNames.size(), "coder");
  if (!runs_on(model, coder)) throw_damaged(mismatch(model, coder));
}

}  // namespace qcodec
