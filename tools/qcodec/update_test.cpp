// Changing an archive, and what a crash, a full disk or a rival makes of that.

#include "tools/qcodec/test_archive.h"

namespace qcodec {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

class Update : public ArchiveTest {
 protected:
  // `check HASH...` audits the archive, and finds each of those in it.
  static constexpr const char* kCheck = R"script(
    check() {
      qcodec verify -rq out 2>log || { cat log >&2; false; }
      qcodec list out >listed
      for hash; do grep -q ^$hash listed; done
    }
    hashes() { find in -type f -exec sha256sum {} + | cut -c-64; }
  )script";

  // Has the update meet a fault at each call of those kinds in turn, until it meets none.
  void update_with_each(const std::string& calls, const std::string& fault) const {
    succeed(kCheck + ("fault=" + fault + " calls='" + calls + "'") + R"script(
      rm in/box/b.pgm; archive -q; old=$(hashes); mv out before
      echo changed >in/box/notes.txt; rm in/a.pbm; mkdir in/a.pbm; echo new >in/a.pbm/x
      cp -a before out; archive -q --update; qcodec list out >expected; new=$(hashes)
      for call in $calls; do
        for ((turn = 1; ; ++turn)); do
          rm -rf out; cp -a before out; echo $call $turn
          traced -e trace=$call -e inject=$call:$fault:when=$turn \
            qcodec encode -rq --all --update --threads 1 in -o out 2>/dev/null || true
          grep -qE 'INJECTED|killed' trace || break
          check $old; archive -q --update; check $old $new; diff expected listed
          test -z "$(find out -name '*draft' -not -path '*/.qcodec/*' -o -name journal)"
        done
        ((turn > 1))
      done)script");
  }
};

TEST_F(Update, CodesOnlyWhatIsNewOrChangedAndKeepsEveryVersion) {
  succeed(
      "archive; cp -p in/box/notes.txt first; echo NOTES >in/box/notes.txt; touch -r first "
      "in/box/notes.txt");
  EXPECT_THAT(fail("archive"), HasSubstr("use --update"));
  EXPECT_THAT(succeed("echo >in/new; archive --update"), HasSubstr("2 encoded, 2 skipped"));
  EXPECT_THAT(
      succeed("echo third >in/box/notes.txt; archive -q --force; qcodec list out"),
      AllOf(HasSubstr("box/notes.txt  (version 3)"),
            HasSubstr("notes.txt  (earlier version 1 in out/.qcodec/versions/1/box/notes.txt.qci)"),
            Not(HasSubstr("a.pbm  ("))));
  EXPECT_EQ(
      succeed(
          "for n in 1 2; do qcodec decode -q out/.qcodec/versions/$n/box/notes.txt.qci -o -; done"),
      "notes\nNOTES\n");
  succeed("qcodec decode -r out -o back; diff -r in back");
  EXPECT_THAT(fail("rm out/.qcodec/versions/2/box/*; qcodec verify -r out"),
              HasSubstr("versions/2/box/notes.txt.qci: it is in"));
}

TEST_F(Update, KeepsBestAndParityUnlessToldOtherwise) {
  for (const std::string start : {"archive -q", "as_release_2"}) {
    succeed("rm -rf out in/new.pbm; " + start + " --best --no-matching --protect 10");
    const auto coded_with = [&](const std::string& options, unsigned seed) {
      write("in/a.pbm", make_pbm(100, 80, seed));
      write("in/new.pbm", make_pbm(100, 80, seed));
      return succeed("archive -q --update " + options + "; qcodec info out/new.pbm.qci");
    };
    EXPECT_THAT(coded_with("", 2),
                AllOf(HasSubstr("without glyph matching"), HasSubstr("parity: 10%")));
    EXPECT_THAT(coded_with("--no-best --protect 20", 3),
                AllOf(Not(HasSubstr("mix")), HasSubstr("parity: 20%")));
    EXPECT_THAT(coded_with("", 4), AllOf(Not(HasSubstr("mix")), HasSubstr("parity: 20%")));
    EXPECT_THAT(coded_with("--no-protect", 5), Not(HasSubstr("parity")));
  }
  EXPECT_THAT(succeed("archive -q --update --protect 5; archive -qf 2>&1"),
              HasSubstr("drops the archive's parity"));
}

TEST_F(Update, KeepsWhatAnOldArchiveHeld) {
  succeed("as_release_2; echo new >in/box/notes.txt; archive --update");
  EXPECT_EQ(succeed("qcodec decode -q out/.qcodec/versions/1/box/notes.txt.qci -o -"), "notes\n");
}

TEST_F(Update, PelsAloneDoNotDisplaceTheBytes) {
  succeed(
      "archive; archive --force --pels-only; qcodec decode out/.qcodec/versions/1/a.pbm.qci -o a");
  EXPECT_EQ(read("a"), read("in/a.pbm"));
}

TEST_F(Update, MendsMissingAndSwappedRecordsButHidesNoLoss) {
  succeed(
      "archive; rm out/a.pbm.qci; cp out/box/notes.txt.qci out/box/b.pgm.qci; echo "
      ">out/box/notes.txt.qci");
  EXPECT_THAT(succeed("archive --update 2>&1; qcodec verify -r out --against in"),
              AllOf(HasSubstr("held something else"), HasSubstr("is set aside")));
  EXPECT_THAT(succeed("rm out/a.pbm.qci; echo >>in/a.pbm; archive -q --update 2>&1"),
              HasSubstr("the record of its version 1 was missing"));
  fail("qcodec verify -r out");
  succeed(
      "qcodec remove --purge out .qcodec/versions/1/a.pbm.qci; qcodec verify -r out --against in");
}

TEST_F(Update, FollowsANameThatChangesItsKind) {
  succeed(
      "ln -s nowhere in/link; archive; mv in/box old; mv in/a.pbm in/box; mv old in/a.pbm; ln -sfn "
      "box in/link");
  EXPECT_THAT(fail("archive"), HasSubstr("something of another kind"));
  succeed(
      "archive --update; qcodec verify -r out; qcodec decode -r out -o back; diff -r "
      "--no-dereference in back");
  EXPECT_EQ(succeed("qcodec list out | grep -c earlier"), "4\n");
}

TEST_F(Update, RemovesNothingUnlessAsked) {
  succeed(
      "archive; echo new >in/box/notes.txt; archive --update; mv in all; mkdir in; archive "
      "--update");
  succeed("qcodec decode -r out -o back; diff -r all back");
  refuse("qcodec remove -q out box", 1, "use --recursive");
  refuse("qcodec remove -q out ../all/a.pbm", 1, "no path within the archive");
  refuse("qcodec remove -q out c.pbm", 1, "no such record");
  EXPECT_THAT(succeed("qcodec remove -q out a.pbm; qcodec verify -rq out; qcodec list out"),
              HasSubstr("a.pbm  (earlier version 1"));
  succeed("test ! -e out/a.pbm.qci; qcodec remove -r --purge out box; qcodec verify -r out");
  EXPECT_EQ(succeed("find out -name '*.qci' -o -name box"), "out/.qcodec/versions/1/a.pbm.qci\n");
  EXPECT_EQ(succeed("qcodec remove -q --purge out a.pbm; find out -name '*.qci'; qcodec list out"),
            "");
}

TEST_F(Update, NeedsAnArchiveApartFromItsSources) {
  refuse("qcodec encode -r --all --update in", 2, "--update needs");
  refuse("qcodec encode -r --all --update in -o in", 2, "apart from its sources");
  refuse("qcodec encode -r --all --no-best in -o out", 2, "--update");
  refuse("qcodec verify in --against in", 2, "--against needs --recursive");
}

TEST_F(Update, AKillAtRandomMomentsLosesNoVersion) {
  succeed(kCheck + std::string(R"(
    archive -q; kept=$(hashes)
    start=$(date +%s%N); archive -q --force; span=$((($(date +%s%N) - start) / 1000))
    for round in {1..12}; do
      for name in a.pbm box/b.pgm box/notes.txt; do echo $round >>in/$name; done
      qcodec encode -rq --all --update in -o out & pid=$!
      sleep $((RANDOM * span / 20000))e-6; kill -KILL $pid 2>/dev/null || true; wait $pid || true
      check $kept; kept=$(cut -c-64 listed)
    done
    archive --update; check $kept; qcodec verify -r out --against in)"));
}

TEST_F(Update, AKillAtEachStepLosesNoVersion) {
  update_with_each("write linkat renameat unlinkat", "signal=KILL");
}

TEST_F(Update, AFullDiskAtEachStepLosesNoVersion) {
  update_with_each("write pwrite64 mkdirat renameat", "error=ENOSPC");
}

TEST_F(Update, AManifestThatFindsNoRoomIsAFailureAndTheJournalStandsIn) {
  succeed("touch in/{1..30}; archive; echo new >in/box/notes.txt");
  EXPECT_THAT(fail("ulimit -f 4; archive -q --update"), HasSubstr("the manifest is not written"));
  EXPECT_THAT(succeed("qcodec verify -rq out --against in 2>&1"), HasSubstr("or was cut short"));
  EXPECT_EQ(succeed("archive -q; qcodec verify -rq out 2>&1"), "");
}

TEST_F(Update, TwoRunsAtOnceTakeTurns) {
  succeed(R"(
    for side in 1 2 3; do mkdir $side; echo $side | tee $side/shared >$side/own$side; done
    for side in 1 2 3; do qcodec encode -rq --all --update $side -o out & runs+=($!); done
    for run in ${runs[@]}; do wait $run; done
    qcodec verify -r out; [[ $(qcodec list out | wc -l) == 6 ]]

    exec 9<out/.qcodec/lock; flock 9; touch log; archive 2>log 9<&- & run=$!
    until grep -q waiting log; do sleep 0.01; done
    test ! -e out/a.pbm.qci; flock -u 9; wait $run)");
}

}  // namespace
}  // namespace qcodec
