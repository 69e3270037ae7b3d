#include "models/jpeg/model.h"

#include <algorithm>
#include <cstddef>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "codec/fields.h"
#include "models/jpeg/batch.h"
#include "models/jpeg/lane_values.h"
#include "models/jpeg/mixed_values.h"
#include "models/jpeg/slab_coding.h"

namespace qcodec::jpeg {
namespace {

// Fewer waves are fuller, and leave more blocks without a neighbour.
int waves_of(Model model) { return model == Model::fast ? 64 : 512; }

template <typename CodeLayout>
std::vector<Canvas> make_canvases(const SlabShape& shape, Model model, CodeLayout code_layout) {
  std::vector<Canvas> canvases;
  canvases.reserve(shape.components.size());  // Later ones point to earlier ones.
  for (int component = 0; component < std::ssize(shape.components); ++component) {
    canvases.emplace_back(code_layout(component), shape, std::span<const Canvas>(canvases),
                          waves_of(model));
  }
  return canvases;
}

std::size_t count_active(std::span<const Canvas> canvases) {
  std::size_t count = 0;
  for (const Canvas& canvas : canvases) count += canvas.seats();
  return count;
}

// A few blocks do not repay the tables of `lanes`, and take little time without them.
bool uses_lanes(Model model, std::span<const Canvas> canvases) {
  constexpr std::size_t kFewest = 1024;
  return model == Model::fast && count_active(canvases) >= kFewest;
}

// Only a wave's last group has lanes to spare, and no step has more ends than values.
std::size_t most_rows(std::span<const Canvas> canvases, const Designs& designs) {
  const std::size_t groups =
      count_active(canvases) / kGroupSize + canvases.size() * waves_of(Model::fast);
  return groups * (64 + std::max(designs.first.steps.size(), designs.later.steps.size()));
}

const Design& design_for(const Designs& designs, std::size_t component) {
  return component == 0 ? designs.first : designs.later;
}

}  // namespace

std::vector<Canvas> encode_layouts(const Slab& slab, Model model, LayoutEncoder& encoder) {
  return make_canvases(slab.shape, model,
                       [&](int component) { return encode_layout(encoder, slab, component); });
}

Bytes encode(const Slab& slab, Model model, VectorTarget target) {
  const Designs designs = designs_of(model);
  LayoutEncoder layout_encoder;
  std::vector<Canvas> canvases = encode_layouts(slab, model, layout_encoder);
  const std::unique_ptr<ValueEncoder> encoder =
      uses_lanes(model, canvases) ? make_lane_encoder(most_rows(canvases, designs), target)
                                  : make_mixing_encoder();
  for (std::size_t i = 0; i < canvases.size(); ++i) {
    encode_blocks(slab.planes[i], canvases[i], design_for(designs, i), *encoder, target);
  }
  FieldWriter fields;
  fields.sized(layout_encoder.finish(), "the code of the flat blocks");
  fields.fixed(encoder->finish(), "the code of the coefficients");
  return fields.take();
}

Slab decode(ByteView code, const SlabShape& shape, Model model, VectorTarget target) {
  FieldReader fields(code);
  ByteView layout_code;
  fields.sized(layout_code, "the code of the flat blocks");
  LayoutDecoder layout_decoder(layout_code);
  std::vector<Canvas> canvases = make_canvases(
      shape, model, [&](int component) { return decode_layout(layout_decoder, shape, component); });
  layout_decoder.finish();

  const Designs designs = designs_of(model);
  const std::unique_ptr<ValueDecoder> decoder = uses_lanes(model, canvases)
                                                    ? make_lane_decoder(fields.rest(), target)
                                                    : make_mixing_decoder(fields.rest());
  std::vector<std::vector<Block>> blocks;
  blocks.reserve(canvases.size());
  for (std::size_t i = 0; i < canvases.size(); ++i) {
    blocks.push_back(decode_blocks(canvases[i], design_for(designs, i), *decoder, target));
  }
  decoder->finish();

  Slab slab{shape, {}};
  for (std::size_t i = 0; i < canvases.size(); ++i) {
    slab.planes.push_back(std::move(canvases[i]).take_plane(std::move(blocks[i])));
  }
  return slab;
}

}  // namespace qcodec::jpeg
