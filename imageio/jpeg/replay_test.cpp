// JPEG files of every kind come back, and their oddities cost next to nothing.

#include "imageio/streams/jpeg/replay.h"

#include <gmock/gmock.h>

#include <random>

#include "imageio/jpeg/parser/encode.h"
#include "imageio/jpeg/test_jpegs.h"

namespace qcodec::sources {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

struct Replayed {
  Bytes bytes;
  std::size_t side_bytes = 0;  // Of the passes.
  bool is_sound = false;
};

// With slabs of so many rows of MCUs, which the product would use only for a vast image.
Replayed replay_in_slabs(const Bytes& source, int rows, unsigned threads = 1) {
  const MemorySource file(source);
  const Extent whole{0, source.size()};
  jpeg::Outline outline =
      make_outline(file, whole, jpeg::survey_file(file, whole).frames, jpeg::Model::fast);
  for (jpeg::Frame& frame : outline.frames) frame.slab_rows = std::min(rows, frame.slab_rows);
  Workers workers(threads);
  Replayed result;
  std::vector<Bytes> slabs;
  const auto keep = [&](ByteView slab) {
    result.side_bytes += jpeg::read_coded_slab(slab).packed_passes.size();
    slabs.emplace_back(slab.begin(), slab.end());
  };
  result.is_sound = encode_slabs(file, 0, outline, best_vector_target(), keep, workers);
  MemoryStore output;
  const auto slab = [&](std::size_t number) { return slabs.at(number); };
  replay(jpeg::read_outline(write_outline(outline)), slab, {}, output, workers);
  result.bytes = output.take();
  return result;
}

std::vector<JpegRecipe> every_kind() {
  std::vector<JpegRecipe> kinds = {{},
                                   {.sampling = {2, 2}},
                                   {.components = 2},
                                   {.components = 3, .quality = 100},
                                   {.components = 3, .sampling = {2, 2}, .optimised = true},
                                   {.components = 3, .sampling = {4, 1}, .quality = 25},
                                   {.components = 3, .sampling = {1, 3}, .restart_interval = 5},
                                   {.components = 4, .sampling = {2, 1}, .restart_interval = 1}};
  for (std::size_t i = 0, count = kinds.size(); i < count; ++i) {
    const JpegRecipe kind = kinds[i];
    kinds.push_back(kind);
    kinds.back().progressive = true;
  }
  kinds.push_back({.components = 3, .sampling = {2, 2}, .scan_each = true});
  kinds.push_back({.components = 3, .sampling = {2, 1}, .restart_interval = 7, .scan_each = true});
  return kinds;
}

// It is coded without a notice, comes back, and takes at most `more` bytes beyond the `plain` one.
void expect_cost(const Bytes& odd, const Bytes& plain, std::size_t more) {
  const Trip trip(odd, {});
  EXPECT_TRUE(trip.same_file());
  EXPECT_TRUE(trip.all_coded());
  EXPECT_THAT(trip.report.notices, IsEmpty());
  EXPECT_LE(trip.qci.size(), Trip(plain, {}).qci.size() + more);
  EXPECT_EQ(replay_in_slabs(odd, 1).bytes, odd);
}

TEST(JpegReplay, EveryKindThatLibjpegWritesIsCodedAndReturns) {
  int number = 0;
  for (const JpegRecipe& recipe : every_kind()) {
    SCOPED_TRACE(number++);
    const Trip trip(write_jpeg(recipe), {});
    EXPECT_TRUE(trip.same_file());
    EXPECT_TRUE(trip.all_coded());
    EXPECT_THAT(trip.report.notices, IsEmpty());
    const Replayed cut = replay_in_slabs(trip.source, 2);
    EXPECT_EQ(cut.bytes, trip.source);
    EXPECT_TRUE(cut.is_sound);
  }
}

TEST(JpegReplay, LibjpegsRunsNeedNoRecord) {
  // At this quality, it cuts runs short for the bits that it holds back.
  const Bytes source = write_jpeg({.width = 400, .quality = 100, .progressive = true});
  EXPECT_LE(replay_in_slabs(source, 100).side_bytes, 48U);
}

TEST(JpegReplay, TheHandWriterIsRightByLibjpeg) {
  const Bytes picture = show_jpeg(write_jpeg_by_hand());
  EXPECT_EQ(show_jpeg(write_jpeg_by_hand({.restart_interval = 9, .needless_zeros = 3})), picture);
  EXPECT_EQ(show_jpeg(write_jpeg_by_hand({.progressive = true, .needless_zeros = 1})), picture);
}

TEST(JpegReplay, AnEncodersHabitsCostAFewBytes) {
  for (const bool progressive : {false, true}) {
    const std::vector<JpegHabits> habits = {
        {.restart_interval = 3},
        {.restart_interval = 3, .padding = 0},
        {.restart_interval = 16, .restart_start = 5},
        {.restart_interval = 16, .restart_step = 0},
        {.restart_interval = 5, .before_restart = {0xFF, 0xFF}},
        {.restart_interval = 5, .before_restart = {1, 2, 3}},
        {.needless_zeros = 1},
        {.needless_zeros = 3},
        {.longest_run = 1},
        {.longest_run = 3},
    };
    int number = 0;
    for (JpegHabits habit : habits) {
      SCOPED_TRACE(std::to_string(number++) + (progressive ? " progressive" : ""));
      habit.progressive = progressive;
      expect_cost(write_jpeg_by_hand(habit), write_jpeg_by_hand({.progressive = progressive}),
                  progressive ? 64 : 32);
    }
  }
}

TEST(JpegReplay, BytesAroundTheScanCostAboutTheirOwnSize) {
  const Bytes plain = write_jpeg();
  const std::size_t end = plain.size() - 2;
  expect_cost(with_inserted(plain, end, Bytes(5, 0xFF)), plain, 8);
  expect_cost(with_inserted(plain, end, Bytes{1, 2, 3}), plain, 8);
  expect_cost(with_inserted(plain, find_marker(plain, 0xC0), Bytes{0, 7, 0xFF, 0xFF}), plain, 12);
  expect_cost(with_inserted(plain, 2, Bytes{0, 1, 2}), plain, 12);
  expect_cost(join({plain, {'\r', '\n'}}), plain, 8);
  expect_cost(join({plain, Bytes(200'000)}), plain, 100);
  expect_cost(Bytes(plain.data(), plain.data() + end), plain, 0);
}

TEST(JpegReplay, TheHeightMayComeAfterTheScan) {
  const Bytes plain = write_jpeg();
  Bytes odd = with_inserted(plain, plain.size() - 2, jpeg_segment(0xDC, Bytes{0, 150}));
  odd[find_marker(odd, 0xC0) + 6] = 0;
  expect_cost(odd, plain, 12);
  EXPECT_EQ(Trip(odd, {}).convert(".pgm"), show_jpeg(plain));
}

TEST(JpegReplay, TheUsualHuffmanTablesMayBeLeftOut) {
  const Bytes plain = write_jpeg({.components = 3});
  Bytes odd(plain.data(), plain.data() + find_marker(plain, 0xC4));
  append(odd, ByteView(plain).subspan(find_marker(plain, 0xDA)));
  expect_cost(odd, plain, 8);
}

TEST(JpegReplay, AThumbnailAndASecondPictureAreCodedToo) {
  const Bytes first = write_jpeg();
  const Bytes second = write_jpeg({.width = 100, .seed = 2});
  const std::size_t alone = Trip(second, {}).qci.size();
  expect_cost(with_inserted(first, 2, jpeg_segment(0xE1, second)), first, alone - 100);
  expect_cost(join({first, Bytes(3), second}), first, alone - 100);
}

TEST(JpegReplay, OfACutScanTheSoundPartIsCoded) {
  for (const bool progressive : {true, false}) {
    Bytes source = write_jpeg({.width = 400, .progressive = progressive});
    source.resize(source.size() * 3 / 4);
    const Replayed cut = replay_in_slabs(source, 100);
    EXPECT_EQ(cut.bytes, source);
    EXPECT_FALSE(cut.is_sound);
    EXPECT_LT(cut.side_bytes, 128U);  // Only the last block's code is kept as it is.
    if (progressive) continue;
    EXPECT_THAT(Trip(source, {}).report.notices, ElementsAre(HasSubstr("cut short or damaged")));
  }
}

TEST(JpegReplay, CodingGoesOnAfterDamage) {
  for (const int interval : {0, 4}) {
    Bytes source = write_jpeg({.width = 400, .restart_interval = interval});
    source = with_inserted(source, 1000, Bytes{0xFF, 0, 0xFF, 0, 0xFF, 0, 0xFF, 0xC7});
    const Trip trip(source, {});
    EXPECT_TRUE(trip.same_file());
    EXPECT_TRUE(trip.all_coded());
    EXPECT_LT(replay_in_slabs(source, 100).side_bytes, 200U);  // Of 13,000 after the damage.
    EXPECT_THAT(trip.report.notices, ElementsAre(HasSubstr("cut short or damaged")));
  }
}

TEST(JpegReplay, AnyDamageReturns) {
  std::minstd_rand random(1);
  for (JpegRecipe recipe : every_kind()) {
    recipe.width = 40;
    recipe.height = 56;
    const Bytes sound = write_jpeg(recipe);
    for (int trial = 0; trial < 12; ++trial) {
      Bytes source = sound;
      for (int i = 0; i < 3; ++i) source[random() % source.size()] = trial % 2 ? 0xFF : random();
      if (trial % 4 == 0) source.resize(1 + random() % source.size());
      ASSERT_EQ(replay_in_slabs(source, 1 + trial % 3).bytes, source);
    }
  }
}

TEST(JpegReplay, OtherProcessesAreCarriedWithANotice) {
  const auto changed = [](int place, std::uint8_t value) {
    Bytes source = write_jpeg();
    source[find_marker(source, 0xC0) + place] = value;
    return source;
  };
  const std::pair<Bytes, std::string> cases[] = {
      {write_jpeg({.arithmetic = true}), "arithmetic JPEG"},
      {changed(1, 0xC3), "lossless JPEG"},
      {changed(4, 12), "12-bit JPEG"},
      {{0xFF, 0xD8, 0xFF, 0xD9}, "JPEG without a frame"}};
  for (const auto& [source, reason] : cases) {
    const Trip trip(source, {});
    EXPECT_TRUE(trip.same_file());
    EXPECT_THAT(trip.report.notices, ElementsAre("page 1 is carried as bytes (" + reason + ")"));
  }
}

TEST(JpegReplay, AFalseSizeCostsNoMoreThanTheDataWarrants) {
  Bytes source = write_jpeg();
  std::fill_n(&source[find_marker(source, 0xC0) + 5], 4, 0xFE);
  const MemorySource file(source);
  const jpeg::Frame frame = jpeg::survey_file(file, {0, source.size()}).frames.at(0);
  EXPECT_LE(frame.blocks_in_row() * frame.mcus_down, 16 * source.size());
  const Trip trip(source, {});
  EXPECT_TRUE(trip.same_file());
  EXPECT_THAT(error_of([&] { trip.convert(".pgm"); }), HasSubstr("max_memory"));
}

TEST(JpegReplay, ThreadsShareTheSlabs) {
  const Bytes source = write_jpeg({.width = 40, .height = 96, .progressive = true});
  EXPECT_EQ(replay_in_slabs(source, 1, 4).bytes, source);
}

TEST(JpegReplay, BestIsSmaller) {
  EncodeOptions options;
  options.coding.best = true;
  const Trip best(write_jpeg(), options);
  EXPECT_TRUE(best.same_file());
  EXPECT_LT(best.qci.size(), Trip(best.source, {}).qci.size());
}

}  // namespace
}  // namespace qcodec::sources
