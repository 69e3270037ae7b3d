// Damage, end to end.

#include "tools/qcodec/test_shell.h"

namespace qcodec {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;

class DamagedFiles : public ShellTest {
 protected:
  DamagedFiles() { write("in/scan.pgm", make_pgm(700, 700)); }

  void flip_a_bit(const std::string& name) const {
    std::string bytes = read(name);
    bytes[bytes.size() / 2] ^= 4;
    write(name, bytes);
  }

  void zero_sectors(const std::string& name, int first, int count) const {
    succeed("dd if=/dev/zero bs=4096 conv=notrunc status=none of=" + name +
            " seek=" + std::to_string(first) + " count=" + std::to_string(count));
  }
};

TEST_F(DamagedFiles, AreRepairedBesideThemselvesButNeverInSilence) {
  succeed("qcodec encode in/scan.pgm -o scan.pgm.qci; cp scan.pgm.qci sound");
  EXPECT_THAT(succeed("qcodec repair scan.pgm.qci 2>&1"), HasSubstr("no copy is written"));
  flip_a_bit("scan.pgm.qci");
  refuse("qcodec verify scan.pgm.qci", 1, "fails its checksum; qcodec repair can mend it");
  refuse("qcodec decode scan.pgm.qci", 1, "try qcodec repair");
  EXPECT_THAT(succeed("qcodec repair scan.pgm.qci 2>&1"),
              AllOf(HasSubstr("-> scan.repaired.pgm.qci: repaired"), HasSubstr("mended 1 byte")));
  EXPECT_EQ(read("scan.repaired.pgm.qci"), read("sound"));
  EXPECT_EQ(succeed("qcodec repair - <scan.pgm.qci"), read("sound"));

  zero_sectors("scan.pgm.qci", 3, 1);
  refuse("qcodec verify scan.pgm.qci", 1, "qcodec repair cannot mend it");
  refuse("qcodec repair scan.pgm.qci -o out.qci", 1, "beyond repair: more than one byte");
  refuse("qcodec repair in/scan.pgm", 1, "not a .qci");
}

TEST_F(DamagedFiles, WithParityLoseSectorsAndSayHowMany) {
  succeed("qcodec encode in/scan.pgm -o a.qci --protect 10%; cp a.qci sound");
  succeed("qcodec encode in/scan.pgm -o b.qci; qcodec repair b.qci --protect 10");
  EXPECT_EQ(read("b.repaired.qci"), read("sound"));
  EXPECT_THAT(succeed("qcodec info a.qci"),
              HasSubstr("parity: 10%; any 3 sectors of 4 KiB may be lost"));
  EXPECT_THAT(succeed("qcodec info --json a.qci"), HasSubstr(R"("scattered_sectors":3)"));
  zero_sectors("a.qci", 0, 3);
  refuse("qcodec verify a.qci", 1, "qcodec repair can mend it");
  succeed("qcodec repair a.qci -o back.qci; cmp back.qci sound");
  zero_sectors("a.qci", 9, 1);
  refuse("qcodec repair a.qci", 1, "the parity cannot rebuild 4 sectors");
  for (const char* amount : {"0", "101%", "%", "1.5%"}) {
    refuse(std::string("qcodec repair a.qci --protect ") + amount, 2, "--protect takes 1% to 100%");
  }
}

TEST_F(DamagedFiles, InTreesAreRepaired) {
  write("in/box/other.pbm", make_pbm(100, 80));
  succeed("qcodec encode -r in -o archive; cp -r archive sound");
  refuse("qcodec encode -rq in/box -o archive/box --protect 5", 1, "less parity");
  flip_a_bit("archive/box/other.pbm.qci");
  EXPECT_THAT(succeed("qcodec repair -r archive -o mended"), HasSubstr("1 verified, 1 repaired"));
  succeed("diff -r sound mended; qcodec repair -r archive");
  EXPECT_THAT(succeed("qcodec repair -r archive"), HasSubstr("1 verified, 1 skipped"));
  EXPECT_THAT(names("archive"), ElementsAre("box", "box/other.pbm.qci",
                                            "box/other.repaired.pbm.qci", "scan.pgm.qci"));
}

TEST_F(DamagedFiles, AreRepairedBeforeTheyAreSalvaged) {
  succeed("qcodec encode in/scan.pgm -o scan.pgm.qci");
  flip_a_bit("scan.pgm.qci");
  EXPECT_THAT(succeed("qcodec decode --salvage scan.pgm.qci 2>&1"), HasSubstr("mended 1 byte"));
  EXPECT_EQ(read("scan.salvaged.pgm"), read("in/scan.pgm"));
}

TEST_F(DamagedFiles, ThatAreStoredGiveTheirBytes) {
  std::mt19937 random(1);
  std::string source(40'000, 0);
  for (char& byte : source) byte = static_cast<char>(random());
  write("a.bin", source);
  succeed("qcodec encode --all a.bin; qcodec decode --salvage a.bin.qci; cmp a.bin a.salvaged.bin");

  succeed("head -c 30010 a.bin.qci >cut.bin.qci");
  EXPECT_THAT(run("qcodec decode --salvage cut.bin.qci").err,
              HasSubstr("bytes 30001 to 40000 of the source are lost"));
  EXPECT_EQ(read("cut.salvaged.bin"), source.substr(0, 30'000));

  succeed("qcodec repair a.bin.qci --protect 1 -o b.bin.qci");
  for (const std::string name : {"a.bin.qci", "b.bin.qci"}) {
    zero_sectors(name, 0, 2);
    const Result result = run("qcodec decode --salvage -o - " + name);
    EXPECT_EQ(result.status, 1);
    EXPECT_EQ(result.out, std::string(8182, 0) + source.substr(8182));
    EXPECT_THAT(result.err,
                HasSubstr(name[0] == 'a' ? "bytes 1 to 40000 of the source are unverified"
                                         : "bytes 1 to 8182 of the source are lost"));
  }
}

TEST_F(DamagedFiles, KeepTheirCarriedPages) {
  succeed("cp '" QCODEC_SOURCE_DIR "/testdata/golden/tiff-carried-page.tif.qci' a.tif.qci");
  EXPECT_EQ(succeed("qcodec decode -q --salvage a.tif.qci 2>&1"), "");
  succeed("qcodec decode a.tif.qci; cmp a.tif a.salvaged.tif");
  const std::string sound = succeed("qcodec decode a.tif.qci --page 2 -o -");

  std::string qci = read("a.tif.qci");
  qci.replace(100, 4, "junk");
  write("bad.tif.qci", qci);
  const Result result = run("qcodec decode --salvage bad.tif.qci");
  EXPECT_EQ(result.status, 1);
  EXPECT_THAT(result.err, AllOf(HasSubstr("page 1: rows"), testing::Not(HasSubstr("page 2"))));
  EXPECT_EQ(succeed("qcodec encode bad.salvaged.tif -o - | qcodec decode - --page 2"), sound);
}

TEST_F(DamagedFiles, CannotAskForMoreWorkThanMaxPels) {
  succeed("qcodec encode in/scan.pgm -o a.qci; qcodec verify a.qci --max-pels 490000");
  succeed("qcodec info a.qci --max-pels 1");
  for (const char* command : {"encode in/scan.pgm", "verify a.qci", "repair a.qci", "decode a.qci",
                              "decode a.qci -o a.png", "decode a.qci --salvage", "heatmap a.qci",
                              "heatmap in/scan.pgm"}) {
    refuse(std::string("qcodec --max-pels 478K ") + command, 1, "raise --max-pels");
  }
}

}  // namespace
}  // namespace qcodec
