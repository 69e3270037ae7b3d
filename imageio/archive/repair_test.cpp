#include "imageio/archive/repair.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <filesystem>
#include <random>

#include "container/writer.h"
#include "imageio/convert/convert.h"
#include "imageio/os/file.h"
#include "imageio/restore/restore.h"
#include "imageio/test_sources.h"

namespace qcodec::sources {
namespace {

using testing::HasSubstr;

Bytes repair_of(ByteView damaged, int protect = 0) {
  const MemorySource file(damaged);
  MemoryStore scratch;
  MemoryStore output;
  Workers workers;
  Repair(file, scratch, {}, workers).write(output, protect);
  return output.take();
}

std::string advice_on(ByteView qci, const Limits& limits = {}) {
  MemoryStore scratch;
  Workers workers;
  return error_of([&] { verify_and_advise(MemorySource(qci), scratch, limits, workers); });
}

Bytes encoded(const Bytes& source, const EncodeOptions& options) {
  MemoryStore qci;
  Workers workers;
  encode_file(MemorySource(source), qci, options, workers);
  return qci.take();
}

Bytes random_bytes(std::size_t size) {
  std::mt19937_64 random(size);
  Bytes bytes(size);
  for (std::size_t i = 0; i + 8 <= size; i += 8) store_little_endian(&bytes[i], random());
  return bytes;
}

EncodeOptions taking_all() {
  EncodeOptions options;
  options.all = true;
  return options;
}

Bytes two_page_qci() {
  return encoded(write_tiff({{drawn_page(200, 60), 4}, {drawn_page(30, 20, 255, 2), 5}}), {});
}

// Decoding the same sound bytes thousands of times would show nothing new, so most trials know
// them.
void expect_every_flip_repaired(const Bytes& sound) {
  Workers workers;
  const auto proof = [&](const ByteSource& qci) {
    if (qci.read(0, qci.size()) != sound) verify(Reader(qci), workers);
  };
  Bytes file = sound;
  for (std::size_t bit = 0; bit < 8 * file.size(); ++bit) {
    file[bit / 8] ^= 1 << bit % 8;
    const MemorySource damaged(file);
    MemoryStore scratch;
    MemoryStore output;
    MendedFile mended(damaged, scratch);
    ASSERT_EQ(mended.prove(proof, 1), MendedFile::Verdict::proven) << bit;
    mended.write(output);
    ASSERT_TRUE(output.bytes() == sound) << bit;
    ASSERT_TRUE(bit % 37 != 0 || repair_of(file) == sound) << bit;
    file[bit / 8] = sound[bit / 8];
  }
}

TEST(Repairing, MendsEveryFlipOfADefaultFile) {
  const Trip trip(write_tiff({{drawn_page(200, 60), 4}, {drawn_page(200, 60, 1, 2), 1}}), {});
  ASSERT_TRUE(trip.all_coded());
  expect_every_flip_repaired(trip.qci);
}

TEST(Repairing, MendsEveryFlipOfABestFile) {
  EncodeOptions options;
  options.coding.best = true;
  const Bytes qci = encoded(write_netpbm(drawn_page(64, 40)), options);
  const MemorySource file(qci);
  ASSERT_EQ(Reader(file).summary(0).planes.at(0).coder, CoderId::range);
  expect_every_flip_repaired(qci);
}

TEST(Repairing, MendsEveryFlipOfAStoredFile) {
  const Trip trip(random_bytes(200), taking_all());
  ASSERT_TRUE(trip.report.stored);
  expect_every_flip_repaired(trip.qci);
}

TEST(Repairing, MendsEveryFlipOfAFileFromPdf) {
  MemoryStore pdf;
  Workers workers;
  convert(MemoryPages({drawn_page(200, 60)}), {0}, *find_target(".pdf"), pdf, workers);
  const Trip trip(pdf.take());
  ASSERT_TRUE(trip.all_coded() && trip.report.pages == 1);
  expect_every_flip_repaired(trip.qci);
}

TEST(Repairing, MendsEveryWrongValueOfEveryByte) {
  const Bytes sound = encoded(random_bytes(8), taking_all());
  Bytes file = sound;
  for (std::size_t at = 0; at < file.size(); ++at) {
    for (int flipped = 1; flipped <= UINT8_MAX; ++flipped) {
      file[at] = sound[at] ^ flipped;
      ASSERT_TRUE(repair_of(file) == sound) << at << " " << flipped;
    }
    file[at] = sound[at];
  }
}

TEST(Repairing, MendsABitInEachSectionAtOnce) {
  const Bytes sound = two_page_qci();
  const auto sections = list_sections(MemorySource(sound), kFirstSectionOffset, sound.size() - 4);
  std::mt19937 random(1);
  for (int trial = 0; trial < 200; ++trial) {
    Bytes file = sound;
    for (const Section& section : sections) {
      const std::uint64_t reach = trial % 2 == 0 ? section.end() : section.payload_offset;
      file[section.offset + random() % (reach - section.offset)] ^= 1 << random() % 8;
    }
    ASSERT_TRUE(repair_of(file) == sound) << trial;
  }
}

TEST(Repairing, MendsTheGoldenFilesOfEveryRelease) {
  std::mt19937 random(1);
  int count = 0;
  for (const auto& entry :
       std::filesystem::directory_iterator(QCODEC_SOURCE_DIR "/testdata/golden")) {
    if (entry.path().extension() != ".qci") continue;
    const FileSource golden(entry.path());
    const Bytes sound = golden.read(0, golden.size());
    Bytes file = sound;
    file[random() % file.size()] ^= 1 + random() % UINT8_MAX;
    EXPECT_TRUE(repair_of(file) == sound) << entry.path();
    ++count;
  }
  EXPECT_GT(count, 10);
}

TEST(Repairing, LetsTheHashChooseAmongBytesThatFitTheChecksum) {
  const Bytes sound = encoded(random_bytes(8 << 20), taking_all());
  // Finds a wrong byte for which a later one, which is tried first, fits as well.
  for (int flipped = 3; flipped <= UINT8_MAX; ++flipped) {
    Bytes file = sound;
    file[100] ^= flipped;
    if (advice_on(file).find("may be able") == std::string::npos) continue;
    EXPECT_TRUE(repair_of(file) == sound);
    return;
  }
  FAIL() << "no wrong byte was ambiguous";
}

TEST(Repairing, NeverWritesAnythingWrong) {
  const Bytes sound = two_page_qci();
  std::mt19937 random(1);
  int refused = 0;
  for (int trial = 0; trial < 500; ++trial) {
    Bytes file = sound;
    const std::size_t at = random() % (file.size() - 8);
    for (std::size_t i = 0; i < 2U + trial % 7; ++i) file[at + i] ^= 1 + random() % UINT8_MAX;
    const std::string error = error_of([&] { ASSERT_TRUE(repair_of(file) == sound) << trial; });
    const bool failed = error != "no error";
    refused += failed;
    if (failed) {
      EXPECT_THAT(error, HasSubstr("beyond repair"));
    }
    EXPECT_THAT(advice_on(file), HasSubstr(failed ? "cannot mend" : "can mend")) << trial;
  }
  EXPECT_GT(refused, 400);
}

TEST(Repairing, AddsOrReplacesParityWithoutRecoding) {
  const Bytes source = random_bytes(100'000);
  EncodeOptions options = taking_all();
  const Bytes plain = encoded(source, options);
  options.protect = 10;
  const Bytes with_parity = encoded(source, options);
  EXPECT_EQ(plain[kSignature.size()], 1);
  EXPECT_EQ(with_parity[kSignature.size()], 2);
  EXPECT_EQ(advice_on(with_parity), "no error");
  Bytes headless = with_parity;
  std::fill_n(headless.begin(), 4096, 0);
  EXPECT_THAT(advice_on(headless), HasSubstr("signature is damaged"));
  EXPECT_TRUE(repair_of(plain, 10) == with_parity);
  EXPECT_TRUE(repair_of(repair_of(plain, 50), 10) == with_parity);
  EXPECT_TRUE(repair_of(with_parity) == with_parity);
}

TEST(Repairing, TakesNoStoredFilesParityForItsOwn) {
  EncodeOptions options = taking_all();
  options.protect = 100;
  const Bytes inner = encoded(random_bytes(20'000), options);
  // So much that the inner file's frames lie on the outer one's sectors.
  Bytes source = random_bytes(kSectorSize - 10);
  append(source, inner);
  MemoryStore outer;
  Writer writer(outer);
  Workers workers;
  writer.add_stored_source(MemorySource(source));
  writer.finish({}, workers);
  ASSERT_TRUE(has_qci_signature(ByteView(outer.bytes()).subspan(kSectorSize)));
  Bytes file = outer.bytes();
  file[5000] ^= 1;
  EXPECT_TRUE(repair_of(file) == outer.bytes());
}

TEST(MaxPels, BoundsAllPagesTogetherBeforeAnyIsDecoded) {
  const Bytes source = write_tiff({{drawn_page(200, 60), 4}, {drawn_page(200, 60, 1, 2), 4}});
  EncodeOptions options = always_coded();
  options.limits.max_pels = 24'000;
  Bytes qci = encoded(source, options);
  EXPECT_EQ(advice_on(qci, options.limits), "no error");

  --options.limits.max_pels;
  EXPECT_THAT(encoding_error(source, options), HasSubstr("raise `max_pels`"));
  EXPECT_THAT(advice_on(qci, options.limits), HasSubstr("raise `max_pels`"));
  const MemorySource file(qci);
  qci[list_sections(file, kFirstSectionOffset, qci.size() - 4).at(1).end() - 1] ^= 1;
  Workers workers;
  EXPECT_THAT(error_of([&] { Reader(file, {options.limits}).decode_page(0, workers); }),
              HasSubstr("more pels than the limit of 23999"));
  EXPECT_THAT(error_of([&] { Reader(file, {options.limits}).decode_changes(0, workers); }),
              HasSubstr("more pels than the limit of 23999"));
}

}  // namespace
}  // namespace qcodec::sources
