#include "models/jpeg/model.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <vector>

#include "codec/number_model.h"
#include "codec/range_coder.h"

namespace qcodec::jpeg {
namespace {

// Codes each coefficient by its place and the size of the two before it.
class BlockCoder {
 public:
  template <typename Coder>
  int code_dc(Coder& coder, int dc) {
    dc_ = std::clamp(dc_ + dc_step_.code_signed(coder, dc - dc_), -kMaxDc, kMaxDc);
    return dc_;
  }

  // Returns whether the block is busy.
  template <typename Coder>
  bool code_ac(Coder& coder, Block& block) {
    int last = 63;
    while (last > 0 && block[last] == 0) --last;
    last_ = std::min(last_models_[last_ / 8].code(coder, last), 63);
    for (int i = 1; i <= last_; ++i) {
      const unsigned size = std::abs(block[i - 1]) + (i >= 8 ? std::abs(block[i - 8]) : 0);
      NumberModel& model = ac_[(i / 8 + i % 8) * 12 + std::bit_width(size)];
      block[i] = static_cast<std::int16_t>(
          std::clamp(model.code_signed(coder, block[i]), -kMaxAc, kMaxAc));
    }
    return block != Block{};
  }

 private:
  int dc_ = 0;
  int last_ = 0;
  NumberModel dc_step_;
  std::array<NumberModel, 8> last_models_;
  std::vector<NumberModel> ac_ = std::vector<NumberModel>(std::size_t{15} * 12);
};

}  // namespace

Bytes encode(const Slab& slab, Model /*model*/, VectorTarget /*target*/) {
  RangeEncoder encoder;
  for (const BlockPlane& plane : slab.planes) {
    BlockCoder coder;
    for (std::size_t i = 0; i < plane.dc.size(); ++i) {
      coder.code_dc(encoder, plane.dc[i]);
      Block block = plane.place[i] == BlockPlane::kFlat ? Block{} : plane.busy[plane.place[i]];
      coder.code_ac(encoder, block);
    }
  }
  return encoder.finish();
}

Slab decode(ByteView code, const SlabShape& shape, Model /*model*/, VectorTarget /*target*/) {
  RangeDecoder decoder(code);
  Slab slab{shape, {}};
  for (int component = 0; component < std::ssize(shape.components); ++component) {
    BlockPlane& plane = slab.planes.emplace_back();
    BlockCoder coder;
    for (int y = 0; y < shape.blocks_down(component) && !decoder.overrun(); ++y) {
      for (int x = 0; x < shape.blocks_across(component); ++x) {
        plane.dc.push_back(static_cast<std::int16_t>(coder.code_dc(decoder, 0)));
        Block block{};
        const bool busy = coder.code_ac(decoder, block);
        plane.place.push_back(busy ? static_cast<std::uint32_t>(plane.busy.size())
                                   : BlockPlane::kFlat);
        if (busy) plane.busy.push_back(block);
      }
    }
  }
  decoder.finish();
  return slab;
}

}  // namespace qcodec::jpeg
