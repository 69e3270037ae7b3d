// The program on single files, end to end.

#include <png.h>

#include "tools/qcodec/test_shell.h"

namespace qcodec {
namespace {

using testing::AllOf;
using testing::ContainsRegex;
using testing::HasSubstr;
using testing::Not;
using testing::StartsWith;

class Files : public ShellTest {
 protected:
  Files() {
    write("a.pbm", make_pbm(203, 150));
    write("g.pgm", make_pgm(90, 70));
    write("deep.pgm", make_pgm(90, 70, 65535));
    write("three.pbm", make_pbm(203, 150) + make_pbm(64, 300, 2) + make_pbm(99, 99, 3));
  }
};

TEST_F(Files, ReturnUnderTheirNames) {
  write("Größe [1,2].PBM", read("a.pbm"));
  EXPECT_THAT(succeed("chmod 400 G*; qcodec encode G*"),
              StartsWith("Größe [1,2].PBM -> Größe [1,2].PBM.qci: encoded, same file, 1 page, "));
  EXPECT_THAT(succeed("rm -f G*.PBM; qcodec verify G*"), HasSubstr("verified, same file"));
  EXPECT_EQ(succeed("qcodec decode --quiet G*; stat -c %a G*.PBM"), "600\n");
  EXPECT_EQ(read("Größe [1,2].PBM"), read("a.pbm"));
}

TEST_F(Files, MayBeCalledAnything) {
  succeed("for name in '[a,b]' info '[c]' -f; do cp -- a.pbm \"$name\"; done");
  succeed("qcodec encode '[a,b]' info '[c]' --quiet -- -f");
  EXPECT_THAT(names(), testing::IsSupersetOf({"[a,b].qci", "info.qci", "[c].qci", "-f.qci"}));
}

TEST_F(Files, AreNeverOverwrittenByAccident) {
  succeed("qcodec encode a.pbm; ln -s a.pbm link");
  refuse("qcodec encode a.pbm", 1, "a.pbm: a.pbm.qci exists; use --force");
  refuse("qcodec decode a.pbm.qci", 1, "a.pbm exists; use --force");
  refuse("qcodec encode a.pbm -o ./a.pbm --force", 1, "is an input");
  refuse("qcodec encode link -o a.pbm --force", 1, "is an input");
  succeed("qcodec encode g.pgm -o a.pbm.qci --force; qcodec decode a.pbm.qci -o back");
  EXPECT_EQ(read("back"), read("g.pgm"));
  EXPECT_EQ(read("a.pbm"), make_pbm(203, 150));
}

TEST_F(Files, PassThroughPipesAndDevices) {
  EXPECT_EQ(succeed("cat g.pgm | qcodec encode - | qcodec decode - -o -"), read("g.pgm"));
  EXPECT_EQ(succeed("qcodec encode <(cat a.pbm) -o - | qcodec decode -"), read("a.pbm"));
  succeed("mkfifo pipe; cat pipe >got & qcodec encode a.pbm -o pipe; wait; test -p pipe");
  succeed("qcodec verify - <got");
}

TEST_F(Files, OfAnyKindGoThroughTheBytesModel) {
  write("notes.txt", std::string(5000, 'x'));
  write("cut.pbm", read("a.pbm").substr(0, 500));
  refuse("qcodec encode notes.txt", 1, "--all");
  succeed("qcodec encode notes.txt cut.pbm --model bytes; qcodec info *.qci");
  succeed("qcodec decode notes.txt.qci -o back.dat; qcodec decode cut.pbm.qci -o back.pbm");
  EXPECT_EQ(read("back.dat"), read("notes.txt"));
  EXPECT_EQ(read("back.pbm"), read("cut.pbm"));
}

TEST_F(Files, ThatCannotBeReadAreNamedWithTheCause) {
  write("x.gif", "GIF89a");
  write("empty.tif", "");
  write("cut.pbm", read("a.pbm").substr(0, 500));
  refuse("qcodec encode x.gif", 1, "x.gif: this is a GIF");
  refuse("qcodec encode empty.tif", 1, "empty.tif: the file is empty");
  refuse("qcodec encode cut.pbm", 1, "cut.pbm: ");
  refuse("qcodec encode none.tif", 1, "none.tif: cannot open the file: No such file");
  refuse("qcodec encode .", 1, "use --recursive");
  refuse("qcodec verify a.pbm", 1, "this is a PNM file, not a .qci");
  refuse("qcodec encode a.pbm -o none/a.qci", 1, "cannot create the output");
  refuse("qcodec encode g.pgm --max-memory 1K", 1, "--max-memory");
}

TEST_F(Files, WrongUsageExitsWithTwo) {
  succeed("qcodec encode a.pbm");
  refuse("qcodec", 2, "give a command");
  refuse("qcodec squeeze a.pbm", 2, "squeeze");
  refuse("qcodec encode", 2, "INPUT");
  refuse("qcodec encode a.pbm --fast", 2, "--fast");
  refuse("qcodec encode a.pbm --model none", 2, "template");
  refuse("qcodec encode a.pbm --model 7pel --coder lanes", 2, "multirate");
  refuse("qcodec encode g.pgm --model 7pel", 2, "g.pgm: model 7pel cannot code a gray page");
  refuse("qcodec encode a.pbm --no-matching", 2, "--best");
  refuse("qcodec encode a.pbm --threads -1", 2, "--threads");
  refuse("qcodec encode a.pbm g.pgm -o a.pbm.qci", 2, "folder");
  refuse("qcodec encode a.pbm -", 2, "standard input");
  refuse("qcodec encode a.pbm -o a.raw --raw", 2, "--coder");
  refuse("qcodec decode a.pbm.qci --page 0", 2, "counted from 1");
  refuse("qcodec decode a.pbm.qci -o a.jpg", 2, ".png");
  refuse("qcodec decode a.pbm.qci -o b --raw --model 7pel --coder q5", 2, "--size");
}

TEST_F(Files, ConvertByExtension) {
  succeed("qcodec encode a.pbm g.pgm three.pbm");
  succeed(R"(
    for kind in tif TIFF Png; do
      qcodec decode a.pbm.qci -o b.$kind
      qcodec encode b.$kind -o - | qcodec decode - -o b.pbm --force
      cmp a.pbm b.pbm
    done)");
  EXPECT_THAT(read("b.TIFF"), StartsWith("II*"));
  EXPECT_THAT(read("b.Png"), StartsWith("\x89PNG"));
  succeed("qcodec decode a.pbm.qci -o b.pgm; qcodec decode three.pbm.qci -o b.pdf");
  EXPECT_THAT(read("b.pgm"), StartsWith("P5"));
  EXPECT_THAT(read("b.pdf"), AllOf(StartsWith("%PDF-"), HasSubstr("JBIG2Decode")));
  refuse("qcodec decode g.pgm.qci -o g.pbm", 1, "PGM");
  refuse("qcodec decode three.pbm.qci -o three.png", 1, "--page");
}

TEST_F(Files, KeepAWrongExtensionWhenRestored) {
  succeed("cp a.pbm a.tif; cp a.pbm fax.001; qcodec encode a.tif fax.001; rm a.tif");
  succeed("qcodec decode a.tif.qci; qcodec decode fax.001.qci -o copy.001");
  EXPECT_EQ(read("a.tif"), read("a.pbm"));
  EXPECT_EQ(read("copy.001"), read("a.pbm"));
}

TEST_F(Files, GiveSinglePages) {
  succeed("qcodec encode three.pbm; qcodec decode three.pbm.qci --page 2-3");
  EXPECT_EQ(read("three.page2-3.pbm"), make_pbm(64, 300, 2) + make_pbm(99, 99, 3));
  EXPECT_EQ(succeed("qcodec decode three.pbm.qci --page 1 -o -"), read("a.pbm"));
  succeed("qcodec decode three.pbm.qci --page 3,1-2");
  EXPECT_EQ(read("three.page3,1-2.pbm"), succeed("qcodec decode three.pbm.qci --page 3 -o -;"
                                                 "qcodec decode three.pbm.qci --page 1-2 -o -"));
  refuse("qcodec decode three.pbm.qci --page 1,9999999999-99999999999", 1, "no page 9999999999");
  refuse("qcodec decode three.pbm.qci --page 3-4", 1, "there is no page 4; the file has 3 pages");
}

TEST_F(Files, AreDescribed) {
  succeed("qcodec encode three.pbm --model 7pel --coder skew");
  const std::string hash = succeed("sha256sum three.pbm").substr(0, 64);
  EXPECT_THAT(succeed("qcodec info three.pbm.qci"),
              AllOf(HasSubstr("same file, 3 pages"), HasSubstr(hash),
                    HasSubstr("page 2: 64 x 300, 1 bit, min-is-white, 7pel on skew")));
  EXPECT_THAT(succeed("qcodec --json info three.pbm.qci"),
              AllOf(HasSubstr(R"("pages":[{"page":1,"width":203,"height":150,)"),
                    HasSubstr(R"("model":"7pel","coder":"skew")"), HasSubstr(hash)));
}

TEST_F(Files, AreSalvaged) {
  succeed("qcodec encode three.pbm; qcodec decode --salvage three.pbm.qci -o sound.pbm");
  EXPECT_EQ(read("sound.pbm"), read("three.pbm"));

  std::string qci = read("three.pbm.qci");
  qci.replace(200, 40, 40, 0);
  write("bad.pbm.qci", qci);
  refuse("qcodec verify bad.pbm.qci", 1, "--salvage");
  refuse("qcodec decode bad.pbm.qci", 1, "--salvage");
  EXPECT_EQ(succeed("qcodec decode bad.pbm.qci --page 3 -o -"), make_pbm(99, 99, 3));

  const Result result = run("qcodec decode --salvage bad.pbm.qci");
  EXPECT_EQ(result.status, 1);
  EXPECT_THAT(result.err, AllOf(ContainsRegex("page 1: rows 1 to [0-9]+ are unverified"),
                                HasSubstr(" to 150 are lost"), Not(HasSubstr("page 2"))));
  EXPECT_TRUE(read("bad.salvaged.pbm").ends_with(make_pbm(64, 300, 2) + make_pbm(99, 99, 3)));
}

TEST_F(Files, AsBareCodeStringsCountBlackWhateverTheSource) {
  const std::string raw = " --raw --model 7pel --coder multirate";
  succeed("qcodec encode a.pbm -o a.raw" + raw);
  EXPECT_EQ(succeed("qcodec decode a.raw -o - --size 203x150" + raw), read("a.pbm"));
  succeed("qcodec decode a.raw -o a.png --size 203x150" + raw);
  EXPECT_EQ(succeed("qcodec encode a.png -o -" + raw), read("a.raw"));
  refuse("qcodec encode g.pgm -o g.raw" + raw, 2, "one bilevel page");
  refuse("qcodec encode three.pbm -o three.raw" + raw, 2, "one bilevel page");
  refuse("qcodec decode a.raw -o b.pbm --size 1000000x1000000" + raw, 1, "--max-memory");
}

TEST_F(Files, LeaveNothingOnAFullDisk) {
  write("large.pgm", make_pgm(400, 400));
  refuse("ulimit -f 2; qcodec encode large.pgm", 1, "make room");
  refuse("qcodec encode a.pbm -o - >/dev/full", 1, "No space left");
  refuse("qcodec --version >/dev/full", 1, "standard output");
}

TEST_F(Files, HaveTheirNamesEscaped) {
  write("\033[2J\n\"\xE9.pbm", read("a.pbm"));
  EXPECT_THAT(succeed("qcodec encode ?[[]*"), StartsWith(R"(\x1b[2J\x0a"\xe9.pbm -> )"));
  EXPECT_THAT(succeed("qcodec verify --json *.qci"),
              StartsWith(R"({"input":"\u001b[2J\n\"\\xe9.pbm.qci",)"));
  refuse("qcodec decode *.qci", 1, R"(\x1b[2J\x0a"\xe9.pbm exists)");
}

TEST_F(Files, NeedNoOpenCvUnlessTheirFormatDoes) {
  EXPECT_THAT(succeed("qcodec --version"), ContainsRegex("^qcodec [0-9]+\\.[0-9]+\\.[0-9]+\n$"));
  succeed("mkdir alone; cp \"$(which qcodec)\" alone; alone/qcodec encode g.pgm");
  EXPECT_THAT(succeed("ldd alone/qcodec"), Not(HasSubstr("opencv")));
  refuse("alone/qcodec decode g.pgm.qci -o g.bmp", 1, "build qcodec with OpenCV");
}

TEST_F(Files, EveryOptionIsInTheManualsAndCompleted) {
  const std::string script = R"script(
    source "$root/tools/qcodec/completion.bash"
    offers() { COMP_WORDS=(qcodec "$@"); COMP_CWORD=$#; _qcodec; echo "${COMPREPLY[@]}"; }
    for option in $(for command in encode decode verify repair heatmap remove mount; do offers $command --; done); do
      grep -qF -- "${option//-/\\-}" "$root/tools/qcodec/qcodec.1.in"
      [[ $option == --@(help|version|output) ]] || grep -q -- $option "$root/docs/command-line.md"
    done
    offers ver; offers decode --sa; offers encode --coder q)script";
  EXPECT_EQ(succeed("root='" QCODEC_SOURCE_DIR "'" + script), "verify\n--salvage\nq5 q6\n");
}

class OpenCvFiles : public Files {
  void SetUp() override {
    if (!QCODEC_HAS_OPENCV) GTEST_SKIP() << "built without OpenCV";
    succeed("qcodec encode a.pbm g.pgm deep.pgm three.pbm");
  }
};

TEST_F(OpenCvFiles, ReturnExactlyAndStillConvert) {
  succeed("qcodec decode g.pgm.qci -o g.WebP; qcodec decode deep.pgm.qci -o deep.jp2");
  EXPECT_THAT(run("qcodec encode g.WebP deep.jp2").err, HasSubstr("; --pels-only keeps"));
  EXPECT_EQ(succeed("qcodec decode deep.jp2.qci -o -"), read("deep.jp2"));
  EXPECT_THAT(succeed("qcodec info g.WebP.qci"), HasSubstr("page 1: 90 x 70, stored as bytes"));
  succeed("qcodec decode g.WebP.qci -o b.pgm; cmp g.pgm b.pgm");
  succeed("qcodec decode deep.jp2.qci -o c.pgm; cmp deep.pgm c.pgm");
}

TEST_F(OpenCvFiles, APlainBmpIsCoded) {
  succeed("qcodec decode g.pgm.qci -o g.bmp");
  write("g.bmp", read("g.bmp") + "a trailer");
  EXPECT_THAT(succeed("qcodec encode --exact g.bmp"), HasSubstr("same file, 1 page"));
  EXPECT_EQ(succeed("qcodec decode g.bmp.qci -o -"), read("g.bmp"));
  succeed("qcodec decode g.bmp.qci -o b.pgm; cmp g.pgm b.pgm");
}

TEST_F(OpenCvFiles, KeepTheirColours) {
  write("c.ppm", "P6\n2 1\n255\nRGBrgb");
  succeed("qcodec encode c.ppm");
  for (const std::string name : {"c.bmp", "c.webp"}) {
    succeed("qcodec decode c.ppm.qci -o " + name);
    for (const std::string encode : {"qcodec encode -f ", "qcodec encode -f --pels-only "}) {
      succeed(encode + name);
      succeed("qcodec decode -f " + name + ".qci -o d.ppm; cmp c.ppm d.ppm");
    }
  }
}

TEST_F(OpenCvFiles, AreRefusedWhereSomethingWouldBeLost) {
  refuse("qcodec decode deep.pgm.qci -o x.webp", 1,
         "has 16 bits, which WebP cannot hold; PNG or TIFF can");
  refuse("qcodec decode three.pbm.qci -o x.bmp", 1, "--page");
  succeed("for kind in bmp jp2 webp; do qcodec decode g.pgm.qci -o g.$kind; done");
  for (const std::string name : {"g.bmp", "g.jp2", "g.webp"}) {
    refuse("qcodec encode --max-memory 1K " + name, 1, "--max-memory");
    write(name, read(name).substr(0, read(name).size() - 300));
    EXPECT_THAT(run("qcodec encode " + name).err,
                HasSubstr(name == "g.jp2" ? "OpenCV cannot read" : "cut short"));
  }
}

// A part of the map itself, below the caption.
std::string map_in(const std::string& png) {
  constexpr std::size_t kFirstRow = 100;
  constexpr std::size_t kSide = 200;
  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  EXPECT_TRUE(png_image_begin_read_from_memory(&image, png.data(), png.size()));
  image.format = PNG_FORMAT_GRAY;
  std::string pels(std::size_t{image.width} * image.height, 0);
  EXPECT_TRUE(png_image_finish_read(&image, nullptr, pels.data(), 0, nullptr));
  std::string map;
  for (std::size_t y = 0; y < kSide; ++y) map += pels.substr((kFirstRow + y) * image.width, kSide);
  return map;
}

TEST_F(OpenCvFiles, HeatMapsShowThePageModelAndCoderAskedFor) {
  const auto map = [&](const std::string& arguments) {
    succeed("rm -f map.png; qcodec heatmap -o map.png " + arguments);
    return map_in(read("map.png"));
  };
  const std::string usual = map("a.pbm");
  succeed("qcodec heatmap three.pbm.qci; qcodec encode a.pbm --coder skew -o skew.qci");
  EXPECT_TRUE(usual == map_in(read("three.pbm.qci.heatmap.png")));  // Only the caption differs.
  EXPECT_FALSE(usual == map("three.pbm.qci --page 2"));
  EXPECT_FALSE(usual == map("a.pbm.qci --model 7pel"));
  const std::string skew = map("skew.qci");
  EXPECT_FALSE(skew == usual);
  EXPECT_TRUE(skew == map("a.pbm.qci --coder skew"));
  EXPECT_FALSE(map("g.pgm") == map("g.pgm --coder q6"));
  refuse("qcodec heatmap a.pbm --page 2", 1, "there is no page 2");
  refuse("qcodec heatmap a.pbm -o map.tif", 2, ".png");
}

}  // namespace
}  // namespace qcodec
