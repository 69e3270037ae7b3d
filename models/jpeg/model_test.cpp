#include "models/jpeg/model.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <random>
#include <utility>
#include <vector>

#include "codec/error.h"
#include "models/jpeg/design.h"

namespace qcodec::jpeg {
namespace {

constexpr std::array kModels = {Model::fast, Model::best};

// Enough active blocks for `fast` to use `lanes`.
constexpr int kLanesSide = 34;

ComponentShape component(int quantiser, int across = 1, int down = 1) {
  ComponentShape shape{across, down};
  shape.quantisers.fill(quantiser);
  return shape;
}

// `block_at(component, x, y)` gives a block with its DC.
template <typename BlockAt>
Slab make_slab(const SlabShape& shape, BlockAt block_at) {
  Slab slab{shape, {}};
  for (int c = 0; c < std::ssize(shape.components); ++c) {
    BlockPlane& plane = slab.planes.emplace_back();
    for (int y = 0; y < shape.blocks_down(c); ++y) {
      for (int x = 0; x < shape.blocks_across(c); ++x) {
        Block block = block_at(c, x, y);
        plane.dc.push_back(std::exchange(block[0], 0));
        plane.place.push_back(block == Block{} ? BlockPlane::kFlat : plane.busy.size());
        if (block != Block{}) plane.busy.push_back(block);
      }
    }
  }
  return slab;
}

// Blocks with their DC, whatever the order of `busy`. Fails unless the slab keeps its contract.
std::vector<Block> blocks_of(const Slab& slab) {
  std::vector<Block> blocks;
  for (int c = 0; c < std::ssize(slab.shape.components); ++c) {
    const BlockPlane& plane = slab.planes.at(c);
    EXPECT_EQ(std::ssize(plane.dc), slab.shape.blocks_across(c) * slab.shape.blocks_down(c));
    EXPECT_EQ(plane.place.size(), plane.dc.size());
    bool sound = true;
    for (std::size_t i = 0; i < plane.dc.size(); ++i) {
      const bool flat = plane.place[i] == BlockPlane::kFlat;
      Block& block = blocks.emplace_back(flat ? Block{} : plane.busy.at(plane.place[i]));
      const auto [least, most] = std::ranges::minmax(block);
      sound &= block[0] == 0 && flat == (least == 0 && most == 0) && least >= -kMaxAc &&
               most <= kMaxAc && std::abs(plane.dc[i]) <= kMaxDc;
      block[0] = plane.dc[i];
    }
    EXPECT_TRUE(sound);
  }
  return blocks;
}

// Blocks of every length up to `longest`, one in `flat_every` of them flat.
Slab noise(const SlabShape& shape, int largest, int longest = 64, unsigned flat_every = 4) {
  std::mt19937 random;
  const auto up_to = [&](int most) { return static_cast<int>(random() % (2 * most + 1)) - most; };
  return make_slab(shape, [&](int, int, int) {
    Block block{};
    block[0] = up_to(std::min(2 * largest + 1, kMaxDc));
    const unsigned length = random() % flat_every == 0 ? 1 : 2 + random() % (longest - 1);
    for (unsigned rank = 1; rank < length; ++rank) block[kScan[rank]] = up_to(largest);
    return block;
  });
}

// Black strokes on white paper, transformed in integers. Later components are a tint of the first.
Slab strokes(const SlabShape& shape) {
  const auto basis = [](int frequency, int place) {
    constexpr std::array kCosines = {2048, 2009, 1892, 1703, 1448, 1138, 784, 400, 0};  // Q12.
    const int angle = std::abs(16 - (2 * place + 1) * frequency % 32);
    return frequency == 0 ? 1448 : angle >= 8 ? kCosines[16 - angle] : -kCosines[angle];
  };
  return make_slab(shape, [&](int c, int x, int y) {
    std::array<std::int64_t, 64> sums{};
    sums[0] = c == 0 ? std::int64_t{127 * 8} << 24 : 0;
    for (int pel = 0; pel < 64; ++pel) {
      const int column = 8 * x + pel % 8;
      const int row = 8 * y + pel / 8;
      if (row % 37 > 24 || (column + row * (column / 19 % 3 - 1) / 3 + 99) % 19 > 2) continue;
      for (int i = 0; i < 64; ++i) {
        sums[i] -= basis(i % 8, pel % 8) * basis(i / 8, pel / 8) * std::int64_t{c == 0 ? 255 : 60};
      }
    }
    Block block;
    for (int i = 0; i < 64; ++i) {
      block[i] = (sums[i] / shape.components[c].quantisers[i] + (1 << 23)) >> 24;
    }
    return block;
  });
}

Bytes round_trip(const Slab& slab, Model model) {
  Bytes code = encode(slab, model);
  const Slab decoded = decode(code, slab.shape, model);
  EXPECT_EQ(decoded.shape, slab.shape);
  EXPECT_TRUE(blocks_of(decoded) == blocks_of(slab));
  return code;
}

TEST(JpegModel, TakesAnyComponentsAndSampling) {
  const std::vector<std::vector<ComponentShape>> kinds = {
      {component(8)},
      {component(8, 2, 2), component(9)},
      {component(8, 2, 1), component(9), component(9)},
      {component(8, 1, 2), component(9), component(9, 1, 2)},
      {component(8, 4, 3), component(9, 3, 1), component(9, 1, 4)},
      {component(8), component(9, 2, 2), component(9), component(5)}};
  for (const auto& components : kinds) {
    for (const auto& [across, down] : {std::pair{1, 1}, {1, 3}, {3, 1}, {3, 2}}) {
      for (const Model model : kModels) round_trip(noise({across, down, components}, 9, 12), model);
    }
  }
}

TEST(JpegModel, ChainsOfBlocksMayBeLongerThanThereAreWaves) {
  for (const Model model : kModels) round_trip(noise({300, 2, {component(8)}}, 30, 3, 999), model);
  round_trip(noise({2, 600, {component(8)}}, 30, 3, 999), Model::fast);
}

TEST(JpegModel, AWaveMayHoldSeveralBatches) {
  round_trip(noise({70, 70, {component(8)}}, 5, 8, 2), Model::fast);
}

TEST(JpegModel, EveryTargetGivesTheSameBytesAndReadsThem) {
  const auto check = [](const Slab& slab, Model model) {
    const Bytes code = encode(slab, model);
    for (const VectorTarget target : supported_vector_targets()) {
      SCOPED_TRACE(name(target));
      EXPECT_TRUE(encode(slab, model, target) == code);
      EXPECT_TRUE(blocks_of(decode(code, slab.shape, model, target)) == blocks_of(slab));
    }
  };
  check(noise({17, 16, {component(12, 2, 2), component(20), component(7)}}, 300, 7), Model::fast);
  check(strokes({6, 5, {component(6), component(9)}}), Model::fast);
  check(strokes({5, 1, {component(6), component(9)}}), Model::best);
  // These overflow 16 bits everywhere, which must wrap alike.
  for (const int quantiser : {0, 3, 65535}) {
    const SlabShape shape{3, 1, {component(quantiser), component(quantiser)}};
    for (const Model model : kModels) check(noise(shape, kMaxAc), model);
  }
}

TEST(JpegModel, TakesTheLargestCoefficientsUnderAnyQuantiser) {
  for (const int quantiser : {0, 1, 255, 2048, 65535}) {
    std::mt19937 random;
    const auto extremes = [&](int, int x, int) {
      Block block{};
      block[0] = random() % 2 == 0 ? kMaxDc : -kMaxDc;
      for (int i = 1; x % 40 > 1 && i < (x < 4 ? 64 : 2); ++i) {
        block[i] = random() % 2 == 0 ? kMaxAc : -kMaxAc;
      }
      return block;
    };
    round_trip(make_slab({kLanesSide, kLanesSide, {component(quantiser)}}, extremes), Model::fast);
    for (const Model model : kModels) {
      round_trip(make_slab({4, 2, {component(quantiser), component(1)}}, extremes), model);
    }
  }
}

TEST(JpegModel, BlankPaperCostsAlmostNothing) {
  const Slab slab = make_slab({100, 140, {component(8, 2, 2), component(9), component(9)}},
                              [](int c, int, int) { return c == 0 ? Block{120} : Block{}; });
  for (const Model model : kModels) EXPECT_LT(round_trip(slab, model).size(), 40U);
}

TEST(JpegModel, FlatBlocksOfManyLevelsComeBack) {
  std::mt19937 random;
  const Slab slab = make_slab({90, 40, {component(3)}}, [&](int, int x, int y) {
    return Block{static_cast<std::int16_t>(x / 23 * 50 - y / 7 + (random() % 29 == 0 ? x : 0))};
  });
  round_trip(slab, Model::fast);
}

// Turned to mid-gray and half as strong, the same strokes have no pel at the limits. With half the
// quantiser, their AC are the same numbers.
TEST(JpegModel, GainsFromKnowingThatPaperIsWhite) {
  const Slab white = strokes({10, 8, {component(8)}});
  Slab gray = white;
  gray.shape.components[0] = component(4);
  const std::size_t fast = encode(white, Model::fast).size();
  EXPECT_LT(fast, encode(gray, Model::fast).size());
  EXPECT_LT(encode(white, Model::best).size(), fast * 9 / 10);
}

TEST(JpegModel, LaterComponentsLeanOnTheFirst) {
  const Slab tinted = strokes({10, 8, {component(8), component(8)}});
  Slab unrelated = tinted;
  unrelated.planes[0] = noise({10, 8, {component(8)}}, 20).planes[0];
  const auto second_cost = [](Slab slab) {
    const std::size_t both = encode(slab, Model::fast).size();
    slab.shape.components.pop_back();
    slab.planes.pop_back();
    return both - encode(slab, Model::fast).size();
  };
  EXPECT_LT(second_cost(tinted), second_cost(unrelated) * 3 / 4);
}

class JpegDamage : public testing::TestWithParam<std::pair<Model, int>> {
 protected:
  const Model model_ = GetParam().first;
  const int side_ = GetParam().second;
  const Slab slab_ = noise({side_, side_, {component(8), component(9)}}, 40, 4, 8);
  const Bytes code_ = encode(slab_, model_);
};

TEST_P(JpegDamage, CodeOfTheWrongLengthIsRefused) {
  for (const std::size_t size :
       {std::size_t{0}, std::size_t{1}, code_.size() / 2, code_.size() - 8, code_.size() + 8}) {
    Bytes code = code_;
    code.resize(size);
    EXPECT_THROW(decode(code, slab_.shape, model_), Error) << size;
  }
}

TEST_P(JpegDamage, WrongBytesGiveAnErrorOrASlabWithinTheRanges) {
  int refused = 0;
  for (std::size_t place = 0; place < code_.size(); place += 1 + code_.size() / 10) {
    Bytes code = code_;
    code[place] ^= 0x5A;
    try {
      blocks_of(decode(code, slab_.shape, model_));
    } catch (const Error& error) {
      EXPECT_EQ(error.kind(), ErrorKind::damaged);
      ++refused;
    }
  }
  EXPECT_GT(refused, 5);
}

INSTANTIATE_TEST_SUITE_P(EachCoder, JpegDamage,
                         testing::Values(std::pair{Model::fast, 5}, std::pair{Model::fast, 26},
                                         std::pair{Model::best, 5}));

}  // namespace
}  // namespace qcodec::jpeg
