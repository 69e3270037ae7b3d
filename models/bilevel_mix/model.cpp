#include "models/bilevel_mix/model.h"

#include <optional>

#include "models/bilevel_mix/stripe_coder.h"

namespace qcodec::bilevel_mix {
namespace {

// The caller's memory, or else a new one in `own`.
StripeCoder& coder_for(const ModelSettings& settings, std::optional<StripeCoder>& own) {
  if (settings.memory != nullptr) return dynamic_cast<StripeCoder&>(*settings.memory);
  return own.emplace(built_in_table(), settings.target);
}

}  // namespace

std::unique_ptr<ModelMemory> make_memory(VectorTarget target) {
  return std::make_unique<StripeCoder>(built_in_table(), target);
}

Bytes encode(RasterView stripe, const ModelSettings& settings) {
  std::optional<StripeCoder> own;
  StripeCoder& coder = coder_for(settings, own);
  return coder.encode(stripe, coder.plan(stripe, settings.matching));
}

void decode(ByteView code, RasterSpan stripe, const ModelSettings& settings) {
  std::optional<StripeCoder> own;
  coder_for(settings, own).decode(code, stripe, settings.matching);
}

void measure(RasterView stripe, const ModelSettings& settings, CostMap& costs) {
  std::optional<StripeCoder> own;
  StripeCoder& coder = coder_for(settings, own);
  coder.measure(stripe, coder.plan(stripe, settings.matching), costs);
}

}  // namespace qcodec::bilevel_mix
