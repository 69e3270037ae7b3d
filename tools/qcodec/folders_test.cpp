// The program on folders, end to end.

#include "tools/qcodec/test_shell.h"

namespace qcodec {
namespace {

using testing::AllOf;
using testing::ContainsRegex;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

class Folders : public ShellTest {
 protected:
  Folders() {
    write("in/a.pbm", make_pbm(100, 80));
    write("in/box/b.pgm", make_pgm(60, 50));
    write("in/box/deeper/c.pbm", make_pbm(80, 80, 2));
  }
};

TEST_F(Folders, AreMirroredWithTheirTimesOnThreads) {
  succeed("mkdir in/empty; touch -d '2001-02-03 04:05:06.789' in/a.pbm in/box in/empty");
  EXPECT_THAT(succeed("qcodec encode --recursive in -o out --threads 3"),
              ContainsRegex("^in/a.pbm .*\nin/box/b.pgm .*\nin/box/deeper/c.pbm .*\n"
                            "3 files in [0-9.]+ s: 3 encoded; "));
  EXPECT_THAT(names("out"), ElementsAre("a.pbm.qci", "box", "box/b.pgm.qci", "box/deeper",
                                        "box/deeper/c.pbm.qci", "empty"));
  EXPECT_THAT(succeed("qcodec verify -r out"), HasSubstr("3 verified"));
  succeed("qcodec decode -r out -o back; diff -r in back");
  const std::string times = "; find . -printf '%p %T@\\n' | sort";
  EXPECT_EQ(succeed("cd back" + times), succeed("cd in" + times));
}

TEST_F(Folders, SeveralKeepTheirNames) {
  succeed("cd in/box; qcodec encode -r deeper/. ../a.pbm ../box/deeper/.. -o ../../out");
  EXPECT_THAT(names("out"), ElementsAre("a.pbm.qci", "box", "box/b.pgm.qci", "box/deeper",
                                        "box/deeper/c.pbm.qci", "deeper", "deeper/c.pbm.qci"));
}

TEST_F(Folders, TwoInputsNeverShareAnOutput) {
  write("other/a.pbm", make_pbm(9, 9));
  const Result result = run("qcodec encode in/a.pbm other/a.pbm in/box/b.pgm -o out --force");
  EXPECT_EQ(result.status, 1);
  EXPECT_THAT(result.err,
              HasSubstr("other/a.pbm: it would share the output out/a.pbm.qci with in/"));
  EXPECT_THAT(names("out"), ElementsAre("b.pgm.qci"));
}

TEST_F(Folders, OneBadFileDoesNotStopTheRest) {
  write("in/bad.tif", "II*");
  succeed("ln -s .. in/box/loop; mkfifo in/pipe; ln -s nowhere in/stale");
  const Result result = run("qcodec encode -r in -o out --json");
  EXPECT_EQ(result.status, 1);
  EXPECT_EQ(std::ranges::count(result.out, '\n'), 7);
  EXPECT_THAT(result.out, HasSubstr(R"({"input":"in/bad.tif","output":null,"status":"failed")"));
  EXPECT_THAT(result.err, AllOf(HasSubstr("qcodec: in/bad.tif: "), HasSubstr("qcodec: in/stale: "),
                                HasSubstr("3 encoded, 2 ignored, 2 failed")));
}

TEST_F(Folders, ARerunSkipsWhatIsDone) {
  succeed("qcodec encode -r in; rm in/a.pbm.qci");
  EXPECT_THAT(succeed("qcodec encode -r in"), HasSubstr("1 encoded, 2 skipped"));
  EXPECT_THAT(succeed("rm in/a.pbm; qcodec decode -r in"), HasSubstr("1 restored, 2 skipped"));
  EXPECT_THAT(succeed("qcodec encode -r in --force"), HasSubstr("3 encoded"));
}

TEST_F(Folders, ARerunTrustsNeitherNamesNorTimes) {
  succeed("qcodec encode -r in -o out; cp -p in/a.pbm old");
  write("in/a.pbm", make_pbm(100, 80, 5));
  refuse("touch -r old in/a.pbm; qcodec encode -r in -o out", 1, "made from another file");
  refuse("qcodec decode -r out -o in", 1, "in/a.pbm exists, but it holds something else");

  std::string qci = read("out/a.pbm.qci");
  qci[qci.size() / 2] ^= 4;
  write("out/a.pbm.qci", qci);
  refuse("cp old in/a.pbm; qcodec encode -r in -o out", 1, "checksum");
  succeed("qcodec encode -r in -o out --force; qcodec verify -r out");
}

TEST_F(Folders, ARerunChecksThePromise) {
  succeed("mkdir old; cp " QCODEC_SOURCE_DIR "/testdata/golden/png-4-bit.png.qci old");
  EXPECT_THAT(succeed("qcodec decode -r old -o back"), HasSubstr("1 as same image"));
  EXPECT_THAT(succeed("qcodec decode -r old -o back"), HasSubstr("1 skipped"));

  succeed("qcodec encode -r in/box/deeper --best");
  refuse("qcodec encode -r in/box/deeper --best --no-matching", 1, "glyph matching");
}

TEST_F(Folders, ShowProgressOnlyOnATerminal) {
  EXPECT_THAT(succeed("script -qec 'qcodec encode -r in --threads 1' /dev/null"),
              ContainsRegex("=+ *\\] [0-9]+%  1/3 files  0:[0-9]+ left"));
  EXPECT_THAT(run("qcodec verify -r in").err, IsEmpty());
  EXPECT_THAT(run("script -qec 'qcodec encode in/a.pbm -o -' /dev/null").out,
              HasSubstr("would go to a terminal"));
}

TEST_F(Folders, ASingleFileShowsProgressByPages) {
  succeed("cat in/a.pbm in/a.pbm in/a.pbm >three.pbm");
  const auto on_terminal = [&](const std::string& command) {
    return succeed("script -qec 'qcodec --threads 1 " + command + "' /dev/null");
  };
  EXPECT_THAT(on_terminal("encode three.pbm"), HasSubstr("33%  encoding, 1/3 pages"));
  EXPECT_THAT(on_terminal("verify three.pbm.qci"), HasSubstr("checking, 1/3 pages"));
  EXPECT_THAT(on_terminal("decode three.pbm.qci -o a.pdf"), HasSubstr("decoding, 1/3 pages"));
  EXPECT_THAT(on_terminal("encode in/a.pbm"), Not(HasSubstr("pages")));
  EXPECT_THAT(run("qcodec verify three.pbm.qci").err, IsEmpty());
}

TEST_F(Folders, AKillLeavesWholeFilesOrNone) {
  succeed("truncate -s 64G in/z.pgm");  // One large hole, which takes no room.
  // Waits until that file's output is being written, which /proc shows even if it has no name.
  const std::string script = R"(
    set -m; touch log; qcodec encode -r in -o out --model bytes --threads 1 >log & pid=$!
    until grep -q c.pbm log && [[ $(ls -l /proc/$pid/fd) == */out/* ]]; do kill -0 $pid; done
    kill -$signal $pid; wait $pid || echo $?; rm log)";
  EXPECT_EQ(succeed("signal=INT" + script), "130\n");
  EXPECT_THAT(succeed("find out"), AllOf(Not(HasSubstr("z.pgm")), Not(HasSubstr("draft"))));
  EXPECT_EQ(succeed("signal=KILL" + script), "137\n");
  EXPECT_THAT(succeed("qcodec verify -r out"), ContainsRegex("3 files .* 3 verified"));
  EXPECT_THAT(succeed("cp in/a.pbm in/z.pgm; qcodec encode -r in -o out"),
              HasSubstr("1 encoded, 3 skipped"));
}

}  // namespace
}  // namespace qcodec
