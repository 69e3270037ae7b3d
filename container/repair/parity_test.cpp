#include "container/repair/parity.h"

#include <gtest/gtest.h>

#include <numeric>
#include <random>

#include "container/checksum.h"
#include "container/index.h"
#include "container/repair/mended_file.h"
#include "container/test_files.h"

namespace qcodec {
namespace {

Bytes stored_noise(std::size_t size, int percent) {
  std::mt19937_64 random(size);
  Bytes source(size + 8);
  for (std::size_t i = 0; i < size; i += 8) store_little_endian(&source[i], random());
  source.resize(size);
  MemoryStore file;
  Writer writer(file);
  writer.add_stored_source(MemorySource(source));
  Workers workers;
  writer.finish({}, workers);
  if (percent > 0) add_parity(file, percent);
  return file.take();
}

Protection protection_of(ByteView file) {
  return locate_index(MemorySource(file)).protection.value();
}

// Empty if it is beyond repair.
Bytes repaired(ByteView damaged) {
  const MemorySource file(damaged);
  MemoryStore scratch;
  MemoryStore output;
  MendedFile mended(file, scratch);
  const auto proof = [](const ByteSource& qci) { Reader(qci).check_sections(); };
  if (mended.prove(proof, 1) == MendedFile::Verdict::proven) mended.write(output);
  return output.take();
}

Bytes without_sectors(Bytes file, const std::vector<std::uint64_t>& sectors) {
  for (const std::uint64_t sector : sectors) {
    const std::uint64_t start = sector * kSectorSize;
    std::fill_n(&file.at(start), std::min(kSectorSize, file.size() - start), 0);
  }
  return file;
}

std::vector<std::uint64_t> run_of(std::uint64_t first, std::uint64_t count) {
  std::vector<std::uint64_t> sectors(count);
  std::iota(sectors.begin(), sectors.end(), first);
  return sectors;
}

std::uint64_t sector_count(ByteView file) { return divide_up(file.size(), kSectorSize); }

TEST(Protection, AddsAtMostOneMorePerCentOr9KiB) {
  for (std::uint64_t size = 40; size < std::uint64_t{1} << 41; size += 1 + size / 300) {
    const Protection protection = Protection::choose(size, 30, 10);
    const std::uint64_t plain = size + 4;
    ASSERT_LE(protection.file_size() - plain, std::max(plain * 11 / 100, 9UL << 10)) << size;
    ASSERT_GE(protection.scattered_sectors(), size > 500'000 ? 8 : 1) << size;
    if (size > 1'000'000) {
      ASSERT_GE(protection.consecutive_sectors() * kSectorSize, size * 85 / 1000) << size;
    }
  }
}

TEST(Protection, OfEveryAmountIsOneThatAReaderAccepts) {
  for (int percent = 1; percent <= kMostProtection; ++percent) {
    for (std::uint64_t size = 40; size < 3'000'000; size += 1 + size / 3) {
      const Protection protection = Protection::choose(size, 30, percent);
      Bytes file(size);
      append(file, bytes_before_frames(protection));
      ASSERT_EQ(read_description(MemorySource(file), size), protection) << percent << " " << size;
    }
  }
}

// The arithmetic of docs/format/parity.md, a bit at a time.
std::uint8_t field_product(int a, int b) {
  int product = 0;
  for (; b != 0; b >>= 1, a = a << 1 ^ (a >> 7) * 0x11D) product ^= (b & 1) * a;
  return product;
}

TEST(Parity, IsAsSpecified) {
  const Bytes file = stored_noise(1'100'000, 10);
  const Protection protection = protection_of(file);
  ASSERT_EQ(protection.groups, 2U);
  ASSERT_EQ(protection.leading_zeros(), 1U);
  Bytes rows(kSectorSize);
  append(rows, ByteView(file).first(protection.data_sectors() * kSectorSize));
  for (std::uint64_t number = 0; number < protection.frame_count(); ++number) {
    const std::uint64_t start = (protection.data_sectors() + number) * kSectorSize;
    const Bytes payload = read_payload(MemorySource(file), *section_at(MemorySource(file), start));
    append(rows, ByteView(payload).subspan(27 + 4 * protection.checksums_per_frame));
  }
  const int data_rows = protection.data_rows();
  const std::size_t width = 2 * kSectorSize;
  ASSERT_EQ(rows.size(), (data_rows + protection.parity_rows) * width);
  for (const std::size_t column : {0, 1, 4095, 4096, 8191}) {
    for (int row = data_rows; row < data_rows + protection.parity_rows; ++row) {
      int sum = 0;
      for (int i = 0; i < data_rows; ++i) {
        int quotient = 0;
        while (field_product(quotient, row ^ i) != rows[i * width + column]) ++quotient;
        sum ^= quotient;
      }
      ASSERT_EQ(rows[row * width + column], sum) << row << " " << column;
    }
  }
}

TEST(Parity, MendsEveryZeroedSector) {
  for (const std::size_t size : {0, 300, 4040, 4070, 9000, 70'000, 250'000}) {
    const Bytes file = stored_noise(size, 10);
    for (std::uint64_t sector = 0; sector < sector_count(file); ++sector) {
      ASSERT_TRUE(repaired(without_sectors(file, {sector})) == file) << size << " " << sector;
    }
  }
}

TEST(Parity, MendsTheFirstAndLastSectorsTogether) {
  for (const std::size_t size : {130'000, 1'200'000}) {
    const Bytes file = stored_noise(size, 10);
    EXPECT_TRUE(repaired(without_sectors(file, {0, sector_count(file) - 1})) == file) << size;
  }
}

TEST(Parity, MendsATailThatIsCutOff) {
  for (const std::size_t size : {300, 130'000}) {
    const Bytes file = stored_noise(size, 10);
    const std::uint64_t description_end = protection_of(file).index_end + 34;
    for (std::uint64_t left = file.size() - 1; left >= description_end; left -= 1 + left % 211) {
      ASSERT_TRUE(repaired(ByteView(file).first(left)) == file) << size << " " << left;
    }
  }
}

TEST(Parity, MendsScatteredSectorsUpToTheStatedAmount) {
  std::mt19937 random(1);
  for (const auto& [size, percent] : {std::pair{200'000, 10}, {1'200'000, 10}, {30'000, 100}}) {
    const Bytes file = stored_noise(size, percent);
    const Protection protection = protection_of(file);
    const std::uint64_t stated = protection.scattered_sectors();
    std::vector<std::uint64_t> data = run_of(0, protection.data_sectors());
    std::vector<std::uint64_t> frames = run_of(data.size(), protection.frame_count());
    for (std::uint64_t trial = 0; trial < 4 * (stated + 1); ++trial) {
      std::ranges::shuffle(data, random);
      std::ranges::shuffle(frames, random);
      std::vector<std::uint64_t> lost(data.begin(), data.begin() + trial % (stated + 1));
      lost.insert(lost.end(), frames.begin(), frames.begin() + (stated - lost.size()));
      ASSERT_TRUE(repaired(without_sectors(file, lost)) == file) << size << " " << trial;
    }
  }
}

TEST(Parity, MendsTheStatedRunWhereverItLies) {
  const Bytes file = stored_noise(1'200'000, 10);
  const Protection protection = protection_of(file);
  const std::uint64_t run = protection.consecutive_sectors();
  for (std::uint64_t first = 0; first + run <= sector_count(file);) {
    ASSERT_TRUE(repaired(without_sectors(file, run_of(first, run))) == file) << first;
    first += first + run < protection.data_sectors() - 20 ? 19 : 1;
  }
  EXPECT_TRUE(repaired(without_sectors(file, run_of(3, run + 1))).empty());
}

TEST(Parity, MendsAWrongByteInEverySectorBesidesLostOnes) {
  const Bytes file = stored_noise(200'000, 10);
  Bytes damaged = file;
  for (std::uint64_t sector = 0; sector < protection_of(file).data_sectors(); ++sector) {
    damaged[sector * (kSectorSize + 7)] ^= 0x5A;
  }
  EXPECT_TRUE(repaired(without_sectors(damaged, {4, 30})) == file);
}

TEST(Parity, EveryDamagedByteIsNoticedAndMended) {
  Bytes file = stored_noise(100, 10);
  const Bytes sound = file;
  const auto check = [](ByteView bytes) {
    const MemorySource source(bytes);
    return test::complaint_of([&] { Reader(source).check_sections(); });
  };
  ASSERT_EQ(check(file), "");
  for (std::size_t at = 0; at < file.size(); ++at) {
    file[at] ^= 1 << at % 8;
    ASSERT_NE(check(file), "") << at;
    ASSERT_TRUE(repaired(file) == sound) << at;
    file[at] = sound[at];
    ASSERT_NE(check(ByteView(file).first(at)), "") << at;
  }
}

TEST(Mending, AlwaysTellsOfTheBytesThatItDrops) {
  const auto mends_of = [](int percent, std::uint8_t flipped) {
    Bytes file = stored_noise(100, percent);
    file[50] ^= flipped;
    append(file, Bytes(7, 1));
    const MemorySource source(file);
    MemoryStore scratch;
    return MendedFile(source, scratch).mends_text();
  };
  const std::string dropped = "the file's end, by dropping 7 bytes that followed the ";
  EXPECT_EQ(mends_of(0, 0), dropped + "index");
  EXPECT_EQ(mends_of(0, 1), "1 byte and " + dropped + "index");
  EXPECT_EQ(mends_of(10, 0), dropped + "parity");
  EXPECT_EQ(mends_of(10, 1), "1 sector and " + dropped + "parity");
}

TEST(WrongBytes, AreFoundFromTheChecksum) {
  const Bytes sound = stored_noise(5000, 0);
  for (const WrongByte byte : {WrongByte{0, 1}, {2345, 0xC3}, {sound.size() - 1, 0x80}}) {
    Bytes damaged = sound;
    damaged[byte.offset] ^= byte.flipped;
    EXPECT_EQ(explain_difference(checksum(sound) ^ checksum(damaged), sound.size()),
              std::vector{byte});
  }
}

}  // namespace
}  // namespace qcodec
