// Whole trees: all of them comes back, and whatever would not is named.

#include "tools/qcodec/test_shell.h"

namespace qcodec {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

class Trees : public ShellTest {
 protected:
  Trees() {
    write("in/a.pbm", make_pbm(300, 200));
    write("in/box/notes.xml", "<notes/>");
    succeed("qcodec encode in/a.pbm -o in/box/old.qci");
  }
};

TEST_F(Trees, OfEveryKindOfFileReturnWithAll) {
  write("in/photo.gif", "GIF89a, and no more");
  succeed(R"(
    for kind in tif png pdf; do qcodec decode in/box/old.qci -o in/page.$kind; done
    for kind in tif png pdf; do head -c 300 in/page.$kind >in/cut.$kind; done
    mkdir -p in/empty/too; touch in/nothing in/.qci in/box/empty.tif in/.1.qcodec-draft
    cp in/box/old.qci in/page.tif.qci)");
  EXPECT_THAT(succeed("qcodec encode -r --all in -o out"),
              AllOf(HasSubstr("15 files"), HasSubstr(": 15 encoded;"), Not(HasSubstr("passed"))));
  succeed("qcodec verify -r out; qcodec decode -r out -o back; diff -r in back");
  EXPECT_THAT(succeed("qcodec info out/page.tif.qci"), Not(HasSubstr("stored")));
  EXPECT_THAT(succeed("qcodec encode -r --all in -o out"), HasSubstr("15 skipped"));
}

TEST_F(Trees, InPlaceDoNotGrowWithEachRun) {
  succeed("qcodec encode -r --all in");
  const std::vector<std::string> first = names();
  EXPECT_THAT(succeed("qcodec encode -r --all in"), HasSubstr("3 skipped"));
  EXPECT_THAT(succeed("qcodec encode -r --all in -o in"), HasSubstr("3 skipped"));
  EXPECT_EQ(names(), first);
}

TEST_F(Trees, NameWhatIsPassedOverAndSuggestAll) {
  const Result encoding = run("qcodec encode -r in -o out");
  EXPECT_EQ(encoding.status, 1);
  EXPECT_THAT(encoding.err, AllOf(HasSubstr("in/box/notes.xml: "),
                                  HasSubstr("in/box/old.qci: ignored: it is a .qci already")));
  EXPECT_THAT(encoding.out, HasSubstr("--all would take 2 more files"));
  EXPECT_THAT(run("qcodec decode -r in -o back").err,
              HasSubstr("in/box/notes.xml: note: its name does not end in .qci"));
}

TEST_F(Trees, ReportLinksEvenWhenQuiet) {
  succeed("ln -s box in/link");
  for (const char* command : {"encode --all -o out", "verify", "decode --json -o back"}) {
    const Result result = run(std::string("qcodec -rq ") + command + " in");
    EXPECT_EQ(result.status, 0) << command;
    EXPECT_EQ(result.err, "qcodec: in/link: ignored: links to folders are not followed\n");
  }
}

TEST_F(Trees, WithoutAnyQciDoNotVerify) {
  succeed("mkdir -p none/deeper; touch none/a.tif");
  refuse("qcodec verify -rq none", 1, "none: there is no .qci file in this folder");
  succeed("qcodec verify -r none in");
}

TEST_F(Trees, OfPelsAloneDoNotPassForTheirSources) {
  succeed("rm -r in/box");
  EXPECT_THAT(succeed("qcodec encode -r in -o out --pels-only"), HasSubstr("1 as same pels"));
  EXPECT_THAT(succeed("qcodec encode -r in -o out --pels-only"), HasSubstr("1 skipped"));
  refuse("qcodec encode -rq in -o out", 1, "it promises only the same pels");
}

TEST_F(Trees, KeepGroupsOnlyIfTheyAreAllowed) {
  succeed("rm -r in/box; cat in/a.pbm in/a.pbm in/a.pbm > three.pbm; mv three.pbm in/a.pbm");
  succeed("qcodec encode -r in -o out --best --group 2");
  const std::string info =
      succeed("qcodec info out/a.pbm.qci | grep -n 'in the group from page 1'");
  EXPECT_THAT(
      info, testing::AllOf(HasSubstr("page 1:"), HasSubstr("page 2:"), Not(HasSubstr("page 3:"))));
  EXPECT_THAT(succeed("qcodec info --json out/a.pbm.qci"), HasSubstr(R"("group":1)"));
  succeed("qcodec decode out/a.pbm.qci --page 2 -o second.pbm");
  refuse("qcodec encode -rq in -o out --best --group 1", 1, "its pages are in groups");
  refuse("qcodec encode in/a.pbm --group 2", 2, "--best");
  refuse("qcodec encode in/a.pbm --best --group 0", 2, "1 to 1000");
}

TEST_F(Trees, SayWhenARerunWithBestKeepsDefaultFiles) {
  succeed("rm -r in/box; qcodec encode -r in -o out");
  const Result rerun = run("qcodec encode -r in -o out --best");
  EXPECT_THAT(rerun.err, HasSubstr("in/a.pbm: note: the earlier output is kept"));
  EXPECT_THAT(rerun.out, HasSubstr("kept 1 file without --best, which --force recodes"));
  succeed("qcodec encode -r in -o out --best --force");
  EXPECT_THAT(succeed("qcodec encode -r in -o out --best 2>&1"), Not(HasSubstr("kept")));
}

}  // namespace
}  // namespace qcodec
