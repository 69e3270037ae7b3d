// The manifest, and what verify, list and the summaries make of it.

#include "tools/qcodec/test_archive.h"

namespace qcodec {
namespace {

using testing::AllOf;
using testing::ContainsRegex;
using testing::EndsWith;
using testing::HasSubstr;
using testing::Not;

using Audit = ArchiveTest;

TEST_F(Audit, Sha256sumChecksARestoredTreeByTheManifest) {
  for (const char* name : {"-", "back\\slash", "new\nline", "tab\t%41", " *", "\xE9", "#"}) {
    write(std::string("in/") + name, name);
  }
  succeed("archive; qcodec decode -r out -o back; diff -r in back");
  const std::string check = "cd back; sha256sum --strict -wc ../out/.qcodec/manifest";
  EXPECT_EQ(succeed(check + " | grep -ac ': OK$'"), "10\n");
  fail("echo >>back/a.pbm; " + check);
}

TEST_F(Audit, TheManifestDependsOnTheSourcesAloneNotOnThreads) {
  succeed(R"(archive --threads 1; mv out first; archive --threads 3; diff -r first out
             before=$(stat -c %i out/.qcodec/manifest); archive; archive --update
             [[ $(stat -c %i out/.qcodec/manifest) == "$before" ]])");
}

TEST_F(Audit, FailsOnMissingAndSwappedRecords) {
  succeed("archive; rm out/a.pbm.qci; cp out/box/b.pgm.qci out/box/notes.txt.qci");
  for (const char* command : {"verify -rq out", "decode -rq out -o back"}) {
    EXPECT_THAT(fail(std::string("qcodec ") + command),
                AllOf(HasSubstr("out/a.pbm.qci: it is in the manifest, but missing"),
                      HasSubstr("out/box/notes.txt.qci: it was swapped")));
  }
  EXPECT_THAT(names("back"), testing::ElementsAre("box", "box/b.pgm"));
  EXPECT_THAT(fail("qcodec verify -rq out/box"),
              AllOf(HasSubstr("swapped"), Not(HasSubstr("a.pbm"))));
  EXPECT_THAT(fail("rm -r out/box; qcodec verify -rq out"), HasSubstr("b.pgm.qci: it is in the"));
}

TEST_F(Audit, ChecksAndNamesAnUnlistedRecord) {
  const Result result =
      run("archive -q; cp out/a.pbm.qci out/extra.qci; archive -q; qcodec verify -rq out");
  EXPECT_EQ(result.status, 0);
  EXPECT_EQ(result.err, "qcodec: out/extra.qci: warning: it is not in the manifest\n");
  EXPECT_THAT(succeed("qcodec list out"), HasSubstr("extra  (unlisted)"));
  EXPECT_THAT(fail("spoil out/extra.qci; qcodec verify -rq out"), HasSubstr("out/extra.qci: "));
}

TEST_F(Audit, NoticesAnyDamageToEitherCopyOfTheManifestAndMendsIt) {
  succeed("archive; cp out/.qcodec/manifest sound");
  for (const std::string copy : {"manifest", "manifest.copy"}) {
    for (const std::string harm :
         {"spoil", "rm", "truncate -s -1", "truncate -s 0", "sed -i /a.pbm/d", "sed -i '$d'",
          "sed -i '/^[0-9a-f]/s/a.pbm/x/'", "echo >>"}) {
      EXPECT_THAT(fail(std::string(harm)
                           .append(" out/.qcodec/")
                           .append(copy)
                           .append("; qcodec verify -rq out")),
                  HasSubstr("encoding into the archive mends it"))
          << harm;
      succeed("archive; cmp sound out/.qcodec/manifest; cmp sound out/.qcodec/manifest.copy");
    }
  }
}

TEST_F(Audit, RebuildsALostManifestButNotInSilence) {
  succeed("archive; echo new >in/box/notes.txt; archive --update; rm out/.qcodec/manifest*");
  EXPECT_THAT(fail("qcodec decode -r out -o back"), HasSubstr("the manifest is missing"));
  succeed("diff -r in back; rm in/a.pbm");
  EXPECT_THAT(fail("archive"), HasSubstr("it is now rebuilt"));
  EXPECT_THAT(succeed("qcodec verify -rq out 2>&1"), HasSubstr("was rebuilt after damage"));
  EXPECT_THAT(succeed("qcodec list out"),
              AllOf(HasSubstr("a.pbm\n"), HasSubstr("notes.txt  (earlier version 1")));
}

TEST_F(Audit, KeepsTheSoundLinesOfADamagedManifest) {
  succeed("archive; sed -i 's/notes.txt/notes.txx/' out/.qcodec/manifest*; rm out/a.pbm.qci");
  EXPECT_THAT(fail("qcodec verify -rq out"),
              AllOf(HasSubstr("damaged in line"), HasSubstr("a.pbm.qci: it is in the manifest")));
}

TEST_F(Audit, LeavesANewerManifestAlone) {
  succeed("archive");
  write("out/.qcodec/manifest", checked("#qcodec-manifest\t2"));
  refuse("qcodec encode -r --all in -o out", 1, "needs a newer qcodec");
}

TEST_F(Audit, ARerunGivesAnOldArchiveAManifestWithoutRecoding) {
  EXPECT_THAT(succeed("as_release_2; qcodec verify -r out"),
              HasSubstr("no manifest covers 3 files"));
  succeed("qcodec decode -r out -o back; diff -r in back; qcodec list out | grep -q box/b.pgm");
  const std::string inodes = "find out -name '*.qci' -printf '%i %p\\n' | sort";
  const std::string before = succeed(inodes);
  EXPECT_THAT(succeed("rm in/a.pbm; archive"), HasSubstr("2 skipped"));
  EXPECT_EQ(succeed(inodes), before);
  succeed("qcodec verify -r out");
  EXPECT_THAT(fail("rm out/a.pbm.qci; qcodec verify -r out"), HasSubstr("missing"));
}

TEST_F(Audit, AnArchiveMayHoldArchives) {
  succeed(R"(
    archive; echo new >in/box/notes.txt; archive --update
    qcodec encode -r --all out -o outer; qcodec verify -r outer --against out
    qcodec decode -r outer -o back; diff -r out back; qcodec verify -r back
    qcodec repair -r outer -o copy; diff -r outer copy)");
}

TEST_F(Audit, TheNearestManifestCoversAFolder) {
  succeed(R"(
    qcodec encode -r --all in/box -o out/box; archive
    echo new >in/box/notes.txt; archive --update; qcodec verify -r out --against in
    test -f out/box/.qcodec/versions/1/notes.txt.qci
    qcodec decode -r out -o back; diff -r in back)");
  EXPECT_THAT(fail("rm -r out/box; qcodec verify -r out"), HasSubstr("an archive of its own"));
  succeed(R"(
    rm -r out; archive; echo newer >in/box/notes.txt
    qcodec encode -r --all --update in/box -o out/box; test ! -e out/box/.qcodec
    qcodec verify -r out --against in; qcodec verify -r out/box --against in/box)");
}

TEST_F(Audit, ARepairedCopyHasTheManifestAndTheVersions) {
  succeed(R"(
    archive --protect 20; echo new >in/box/notes.txt; archive --update; cp -a out sound
    spoil out/.qcodec/manifest; spoil out/.qcodec/versions/1/box/notes.txt.qci
    qcodec repair -r out -o mended; diff -r sound mended; qcodec repair -r out -o mended)");
}

TEST_F(Audit, AgainstTheSourcesSaysWhetherTheyMayBeDeleted) {
  succeed("ln -s box in/link; mkdir in/empty; archive; cp -a in sound");
  EXPECT_THAT(
      succeed("qcodec verify -r out --against in"),
      EndsWith(
          "\nThe sources may be deleted: out holds every file of in (3 files), byte for byte.\n"));
  const std::pair<std::string, std::string> cases[] = {
      {"echo NOTES >in/box/notes.txt; touch -r sound/box/notes.txt in/box/notes.txt",
       "other bytes"},
      {"touch in/box/new", "in/box/new: it is not in the archive"},
      {"mkdir -p in/x/y; touch in/x/y/z", "in/x/y/z: it is not in the archive"},
      {"mkdir in/x", "in/x: it is not in the archive"},
      {"ln -sfn empty in/link", "in/link: it is not in the archive"},
      {"rm -r in/*", "there is no file in in"},
      {"rm -r in", "cannot read the folder"},
  };
  for (const auto& [change, complaint] : cases) {
    const Result result =
        run("rm -rf in; cp -a sound in; " + change + "; qcodec verify -rq out --against in");
    EXPECT_EQ(result.status, 1) << change;
    EXPECT_THAT(result.out, testing::StartsWith("Do not delete the sources: ")) << change;
    EXPECT_THAT(result.err, HasSubstr(complaint));
  }
  EXPECT_THAT(
      succeed("cp -a sound in; chmod 600 in/a.pbm; qcodec verify -rq out --against in 2>&1"),
      HasSubstr("its metadata has changed"));
  fail("spoil out/a.pbm.qci; qcodec verify -r out --against in");
}

TEST_F(Audit, AgainstTheSourcesTrustsNeitherPelsNorAnArchiveAmongThem) {
  EXPECT_THAT(fail("archive --pels-only; qcodec verify -r out --against in"),
              HasSubstr("only the same pels"));
  EXPECT_THAT(fail("qcodec encode -r --all in -o in/out; qcodec verify -r in/out --against in"),
              HasSubstr("the archive lies among them"));
}

TEST_F(Audit, AgainstTheSourcesNoticesOneThatArrivesMeanwhile) {
  // The full pipe holds the comparison up, after it has listed the sources.
  EXPECT_THAT(fail(R"(
    name=$(printf %0240d 0); deep=in$(printf "/$name%.0s" {1..12}); mkdir -p $deep
    touch $deep/{1..30}; archive -q
    qcodec verify -r out --against in | { read -r; touch in/late; cat >/dev/null; })"),
              HasSubstr("they changed during the comparison"));
}

TEST_F(Audit, ListsEachRecordInWordsAndInJson) {
  succeed("touch -d '2001-02-03 04:05:06 UTC' in/box/notes.txt; ln -s box in/link; archive");
  const std::string hash = succeed("hash_of in/box/notes.txt").substr(0, 64);
  EXPECT_THAT(succeed("qcodec list out"),
              ContainsRegex("^[^\n]*a.pbm\n[^\n]*box/b.pgm\n" + hash +
                            " +6  2001-02-03T04:05:06Z  box/notes.txt\n[^\n]*link -> box\n$"));
  EXPECT_THAT(
      succeed("qcodec list --json out/box"),
      HasSubstr(
          R"({"path":"notes.txt","kind":"file","state":"current","version":1,"bytes":6,"sha256":")" +
          hash));
  EXPECT_THAT(fail("rm out/a.pbm.qci; qcodec list out >&2"), HasSubstr("a.pbm  (missing)"));
  refuse("qcodec list nowhere", 1, "cannot read the folder");
}

TEST_F(Audit, ReportsGiveHashesKindsAndWarnings) {
  const std::string field = R"("sha256":")" + succeed("hash_of in/a.pbm").substr(0, 64);
  succeed("mkfifo in/pipe");
  for (const char* command : {"archive", "archive", "archive --update", "qcodec verify -r out"}) {
    EXPECT_THAT(succeed(std::string(command) + " --json"),
                AllOf(HasSubstr(field), Not(HasSubstr("summary"))));
  }
  EXPECT_THAT(
      succeed("archive | tail -1"),
      ContainsRegex("^4 files in .*; 1 warning; by kind: PNM 4.06 kB to .*, other 6 B to "));
  const std::string lines = succeed("archive --json");
  const std::string with_summary = succeed("archive --json --json-summary");
  EXPECT_THAT(with_summary, testing::StartsWith(lines + R"({"summary":{"files":4,)"));
  EXPECT_THAT(with_summary, AllOf(HasSubstr(R"("warnings":1,)"),
                                  HasSubstr(R"("PNM":{"files":2,"source_bytes":4063,)")));
}

TEST_F(Audit, EstimatesWithoutWriting) {
  const std::vector<std::string> before = names();
  EXPECT_THAT(succeed("qcodec estimate in"),
              ContainsRegex("3 files, 4.07 kB.*\nArchive: about .*between .*\nTime: .*between"));
  EXPECT_THAT(succeed("qcodec estimate --best --json in"),
              HasSubstr(R"("input_bytes":4069,"output_bytes":)"));
  EXPECT_EQ(names(), before);
  refuse("qcodec estimate nowhere", 1, "there is no such file or folder");
}

TEST_F(Audit, FilesMayBeCalledLikeTheNewCommands) {
  succeed("for name in list mount remove estimate; do cp in/a.pbm $name; done");
  EXPECT_THAT(succeed("qcodec encode list mount remove estimate"), HasSubstr("4 encoded"));
}

}  // namespace
}  // namespace qcodec
