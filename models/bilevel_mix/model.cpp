#include "models/bilevel_mix/model.h"

#include <optional>

#include "models/bilevel_mix/stripe_coder.h"

namespace qcodec::bilevel_mix {
namespace {

// The caller's memory, or else a new one in `own`.
StripeCoder& coder_for(Version version, const ModelSettings& settings,
                       std::optional<StripeCoder>& own) {
  if (settings.memory != nullptr) return dynamic_cast<StripeCoder&>(*settings.memory);
  return own.emplace(built_in_table(version), settings.target);
}

}  // namespace

template <Version V>
std::unique_ptr<ModelMemory> Model<V>::make_memory(VectorTarget target) {
  return std::make_unique<StripeCoder>(built_in_table(V), target);
}

template <Version V>
Bytes Model<V>::encode(RasterView stripe, const ModelSettings& settings) {
  std::optional<StripeCoder> own;
  StripeCoder& coder = coder_for(V, settings, own);
  return coder.encode(stripe, coder.plan(stripe, settings.matching));
}

template <Version V>
void Model<V>::decode(ByteView code, RasterSpan stripe, const ModelSettings& settings) {
  std::optional<StripeCoder> own;
  coder_for(V, settings, own).decode(code, stripe, settings.matching);
}

template <Version V>
void Model<V>::measure(RasterView stripe, const ModelSettings& settings, CostMap& costs) {
  std::optional<StripeCoder> own;
  StripeCoder& coder = coder_for(V, settings, own);
  coder.measure(stripe, coder.plan(stripe, settings.matching), costs);
}

template struct Model<Version::v1>;
template struct Model<Version::v2>;

}  // namespace qcodec::bilevel_mix
