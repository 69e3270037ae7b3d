// What a restored tree has besides its bytes, and what a manifest may not do to it.

#include "tools/qcodec/test_archive.h"

namespace qcodec {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

class Restoring : public ArchiveTest {
 protected:
  // As a forger would: the manifest is sound by every check.
  void forge(const std::vector<std::string>& lines) const {
    std::string text = succeed("archive -q; sed '$d' out/.qcodec/manifest");
    for (const std::string& line : lines) text += checked(line);
    write("out/.qcodec/manifest", text);
    text += checked("#end\tsha256=" + succeed("hash_of out/.qcodec/manifest").substr(0, 64));
    write("out/.qcodec/manifest", text);
    write("out/.qcodec/manifest.copy", text);
  }

  std::string fields_of_notes() const {
    return "\tsize=6\tsha256=" + succeed("hash_of in/box/notes.txt").substr(0, 64) +
           "\tformat=bytes";
  }
};

TEST_F(Restoring, GivesBackModesLinksAndTimes) {
  succeed(R"(
    ln in/a.pbm in/box/twin; cp -p in/a.pbm in/copy; mkdir in/empty; echo far >far
    ln -s box/b.pgm in/to-file; ln -s to-file in/to-link; ln -s box in/to-folder
    ln -s nowhere in/stale; ln -s $PWD/far in/to-far
    chmod 440 in/a.pbm; chmod 775 in/box/b.pgm; chmod 3750 in/box; chmod 500 in/empty; chmod 751 in
    touch -hd '1960-02-03 04:05:06.789' in/to-file in/box/notes.txt in/empty
    archive; umask 077
    for again in '' '' --force; do
      qcodec decode -r out -o back $again; diff <(describe in) <(describe back)
      [[ back/a.pbm -ef back/box/twin && ! back/a.pbm -ef back/copy ]]
    done
    diff -r --no-dereference in back; qcodec verify -r out --against in)");
}

TEST_F(Restoring, GivesBackAttributesAndAcls) {
  if (run("setfattr -n user.a -v b in; setfacl -m u:7:r in/a.pbm").status != 0) {
    GTEST_SKIP() << "this file system has no extended attributes";
  }
  succeed(R"(
    setfattr -n 'user.x=y' -v 0x00ff0a09 in/a.pbm; setfattr -n user.empty in/a.pbm; chmod u-w in/a.pbm
    setfacl -d -m u:8:rx in/box; archive; mkdir above; setfacl -d -m u:9:rwx above
    qcodec decode -r out -o above/back
    all() { (cd $1; find . | sort | xargs getfattr -d -m - -e hex); }
    diff <(all in) <(all above/back))");
}

TEST_F(Restoring, GivesBackOwnersWherePermittedAndSaysWhereNot) {
  if (!is_root()) GTEST_SKIP() << "only root can give files away";
  succeed(R"(
    ln -s a.pbm in/link; chown -h 1001:1002 in/a.pbm in/box in/link; chmod 664 in/a.pbm
    archive; qcodec decode -r out -o back; diff <(describe in) <(describe back))");
  EXPECT_THAT(succeed(R"(
    cp $(which qcodec) .; chmod 777 .
    as_user 1234 ./qcodec decode -rq out -o theirs 2>&1; stat -c '%a %u' theirs/a.pbm)"),
              AllOf(HasSubstr("a.pbm.qci: warning: cannot give it the owner 1001"),
                    HasSubstr("theirs/box: warning: cannot give it the group 1002"),
                    HasSubstr("\n644 1234\n")));
}

TEST_F(Restoring, SetsUserIdOnlyOnRequest) {
  EXPECT_THAT(succeed("chmod 6755 in/a.pbm; archive -q; qcodec decode -rq out -o back 2>&1; stat "
                      "-c %a back/a.pbm"),
              testing::EndsWith("bits return only with --setuid\n755\n"));
  EXPECT_EQ(succeed("qcodec decode -rqf --setuid out -o back; stat -c %a back/a.pbm"), "6755\n");
  if (run("setfattr -n trusted.a -v b in/a.pbm").status != 0) return;
  EXPECT_THAT(
      succeed("archive -q; qcodec decode -rqf out -o back 2>&1; getfattr -dm- back/a.pbm"),
      AllOf(HasSubstr("trusted.a returns only with --setuid"), Not(HasSubstr("trusted.a="))));
}

TEST_F(Restoring, GivesALinkedFilesBytesIfThatIsGone) {
  EXPECT_THAT(
      succeed("echo far >far; ln -s ../far in/link; archive -q; rm far; archive -q --update; "
              "qcodec decode -rq out -o back 2>&1; cat back/link"),
      testing::EndsWith("so it has that file's bytes\nfar\n"));
}

TEST_F(Restoring, FollowsAChangeOfModeAndKeepsTheManifestAsPrivateAsAnyRecord) {
  const std::string modes = "; stat -c %a out/.qcodec out/.qcodec/manifest out/a.pbm.qci | xargs";
  EXPECT_EQ(succeed("archive -q" + modes), "755 644 644\n");
  EXPECT_EQ(succeed("chmod 640 in/a.pbm; archive -q --update" + modes), "750 640 640\n");
  EXPECT_EQ(succeed("chmod 700 in/box; archive -q --update" + modes), "700 600 640\n");
  succeed(
      "qcodec decode -r out -o back; diff <(describe in) <(describe back); ! qcodec list out | "
      "grep earlier");
}

TEST_F(Restoring, LeavesTheModeOfAFolderThatIsInUse) {
  EXPECT_THAT(succeed("chmod 777 in; archive -q; mkdir -m 700 home; touch home/mine; "
                      "qcodec decode -rq out -o home 2>&1; stat -c %a home"),
              testing::EndsWith("keeps its own mode and owner\n700\n"));
}

TEST_F(Restoring, TakesNoPathOutOfTheDestination) {
  const std::string file = fields_of_notes() + "\tmode=0777\towner=0\tgroup=0\ttime=0.0";
  succeed(
      "mkdir -p outside deep; echo mine >outside/x; qcodec encode in/box/notes.txt --all -o x.qci");
  const std::string before = succeed("describe outside");
  const std::vector<std::vector<std::string>> forgeries = {
      {"#current\tfile\t../x" + file},
      {"#current\tlink\t" + path("outside/y") + "\ttarget=x"},
      {"#current\tlink\tbox/../../../outside/y\ttarget=x"},
      {"#current\tlink\t%2e%2e/y\ttarget=x"},
      {"#current\tfolder\t../../outside\tmode=0777\towner=0\tgroup=0\ttime=0.0"},
      {"#earlier\tfile\t../../../../x" + file},
      {"#current\tlink\tway\ttarget=../../outside", "#current\tlink\tway/y\ttarget=x"},
      {"#current\tlink\tbox\ttarget=../../outside"},
  };
  for (const auto& lines : forgeries) {
    forge(lines);
    EXPECT_THAT(fail("qcodec decode -rf out -o deep/back"), HasSubstr("damaged in line"))
        << lines[0];
    EXPECT_EQ(succeed("rm -r out deep/back; ls deep; describe outside"), before) << lines[0];
  }
}

TEST_F(Restoring, WritesThroughNoLinkThatAManifestHasMade) {
  succeed("mkdir outside; echo mine >outside/x; mkfifo outside/pipe");
  const std::string before = succeed("describe outside");
  forge({"#current\tlink\tway\ttarget=../outside", "#current\tlink\tx\ttarget=../outside/x",
         "#current\tlink\tpipe\ttarget=../outside/pipe",
         "#current\tfile\tbox/notes.txt" + fields_of_notes() + "\thard-link=../outside/x"});
  succeed("qcodec decode -r out -o back; test -L back/way; mkdir out/way");
  succeed("for name in way/x x pipe; do cp out/a.pbm.qci out/$name.qci; done");
  for (const char* destination : {"back", "back --force", "fresh --force"}) {
    fail(std::string("qcodec decode -r out -o ") + destination);
    EXPECT_EQ(succeed("describe outside"), before) << destination;
  }
  EXPECT_EQ(succeed("stat -c %h outside/x"), "1\n");
}

TEST_F(Restoring, PurgingFollowsNoLinkOutOfTheArchive) {
  succeed("archive; mv out/box outside; ln -s ../outside out/box");
  EXPECT_THAT(fail("qcodec remove -r --purge out box"), HasSubstr("is a link"));
  EXPECT_EQ(names("outside").size(), 2);
}

}  // namespace
}  // namespace qcodec
