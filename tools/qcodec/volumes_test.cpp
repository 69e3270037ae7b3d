// Names, depths and file systems at their limits.

#include "tools/qcodec/test_archive.h"

namespace qcodec {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

using Volumes = ArchiveTest;

class VolumeLikeFat : public ArchiveTest {
 protected:
  void SetUp() override {
    if (!can_mount()) GTEST_SKIP() << "FUSE is not to be had";
  }

  static std::string on_it(const std::string& script) {
    return "mkdir -p disk; serve fat '" QCODEC_BINARY_DIR "/test/test_volume' disk fat\n" + script;
  }
};

TEST_F(VolumeLikeFat, NeverTakesOneNameForAnother) {
  succeed(
      "mkdir two; cp in/a.pbm two/Scan.pbm; cp in/box/b.pgm two/scan.pbm; qcodec encode -r two -o "
      "coded");
  for (const char* command : {"encode -r two -o fat/1", "encode two/Scan.pbm two/scan.pbm -o fat/2",
                              "encode -r --all two -o fat/3", "decode -r coded -o fat/4"}) {
    EXPECT_THAT(fail(on_it(std::string("qcodec --force ") + command + " >&2")),
                AllOf(HasSubstr("the volume cannot tell"), HasSubstr(", 1 failed")));
  }
  EXPECT_THAT(names("disk/1"), testing::ElementsAre("Scan.pbm.qci"));
  EXPECT_THAT(
      fail(on_it(
          "rm two/Scan.pbm; mkdir two/Box two/box; qcodec encode -r --all --update two -o fat/3")),
      AllOf(HasSubstr("takes fat/3/scan.pbm.qci for another"),
            HasSubstr("takes fat/3/box for another")));
  succeed(on_it("qcodec verify -r fat/3"));
}

TEST_F(VolumeLikeFat, HoldsAnArchiveWithItsVersions) {
  EXPECT_EQ(succeed(on_it(R"(
    qcodec encode -rq --all in -o fat; echo new >in/box/notes.txt
    qcodec encode -rq --all --update in -o fat; qcodec verify -r fat --against in >&2
    qcodec decode -q fat/.qcodec/versions/1/box/notes.txt.qci -o -)")),
            "notes\n");
}

// The first run is held up just before it renames, which is where a rival used to slip in.
TEST_F(VolumeLikeFat, LetsOnlyOneOfTwoRivalsHaveAName) {
  EXPECT_EQ(succeed(on_it(R"(
    touch trace
    traced -e trace=renameat,rename -e inject=renameat,rename:delay_enter=300ms \
      qcodec encode -q in/a.pbm -o fat/x.qci & first=$!
    until grep -q rename trace; do sleep 0.01; done
    qcodec encode -q in/box/b.pgm -o fat/x.qci || echo second lost
    wait $first || echo first lost)"))
                .size(),
            std::string("second lost\n").size());
}

TEST_F(Volumes, NewFoldersAreSyncedIntoTheirParents) {
  const std::string synced = succeed(R"script(
    mkdir -p bare/one/two; traced -y -e trace=fsync qcodec encode -rq bare -o new/out
    sed -E "s,.*<$(pwd -P)(.*)>.*,.\1," trace | sort -u | xargs)script");
  EXPECT_EQ(synced, ". ./new ./new/out ./new/out/one\n");
}

TEST_F(Volumes, TheLongestNamesAreArchived) {
  succeed(R"(
    for size in 251 252 255; do cp in/a.pbm in/$(printf %0$((size - 4))d 7).pbm; done
    cp in/a.pbm in/$(printf '頁%.0s' {1..85}); long=$(printf %0251d 7).pbm
    archive; echo >>in/$long; archive --update; qcodec verify -r out --against in
    qcodec decode -r out -o back; diff -r in back
    qcodec repair -r out -o copy; diff -r out copy
    qcodec encode -r --all out -o outer; qcodec decode -r outer -o inner; diff -r out inner
    rm -r out/.qcodec back; qcodec decode -r out -o back; diff -r in back
    mkdir alone; mv in/$long alone; qcodec encode alone/$long; qcodec encode -r --all alone | grep '^1 file'
    rm alone/$long; qcodec decode alone/*/*.qci; cmp alone/$long back/$long)");
}

TEST_F(Volumes, APathMayBeLongerThanTheSystemTakes) {
  succeed(R"(
    name=$(printf %0200d 0); descend() { for level in {1..25}; do $1 $name; cd $name; done; }
    (cd in; descend mkdir; echo deep >x); archive; (cd in; descend :; echo deeper >x); archive --update
    qcodec verify -r out --against in; qcodec decode -r out -o back
    (cd back; descend :; [[ $(<x) == deeper ]]); rm -rf in out back)");
  EXPECT_THAT(fail("echo >a; qcodec encode --all a -o $(printf %0300d 0)"),
              AllOf(HasSubstr("use a shorter name"), Not(HasSubstr("permissions"))));
}

// What a deep tree costs is the names that the system has to walk, so those are counted.
TEST_F(Volumes, ADeepTreeIsWalkedFromWithin) {
  const int depth = 150;
  std::string path = "deep";
  for (int level = 0; level < depth; ++level) path += "/d";
  write(path + "/x", "x");
  for (const std::string command : {"encode --all deep -o out", "decode out -o back"}) {
    const int names = std::stoi(succeed("traced -s 999 -e trace=%file qcodec -rq " + command +
                                        "; tr -cd / <trace | wc -c"));
    EXPECT_LT(names, 3 * depth * depth) << command;  // From the top each time, it is about 5.
  }
  succeed("diff -r deep back");
}

TEST_F(Volumes, DifferentNamesDifferInJson) {
  for (const char* name : {"\xE9", R"(\xe9)", R"(\x5cxe9)", R"(a\b)"})
    write(std::string("odd/") + name, "");
  EXPECT_EQ(succeed("qcodec encode -r --all --json odd -o out | cut -d '\"' -f 4"),
            R"(odd/\\x5cx5cxe9
odd/\\x5cxe9
odd/a\\b
odd/\\xe9
)");
}

}  // namespace
}  // namespace qcodec
