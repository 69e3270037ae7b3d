// Reading an archive through a real mount.

#include "tools/qcodec/test_archive.h"

namespace qcodec {
namespace {

using testing::AllOf;
using testing::HasSubstr;

class Mounted : public ArchiveTest {
 protected:
  void SetUp() override {
    if (!can_mount()) GTEST_SKIP() << "FUSE is not to be had";
  }

  // The server must end well once it is unmounted.
  std::string through_mount(const std::string& script, const std::string& options = "") const {
    return succeed("serve view qcodec mount -q out view " + options + " 2>log\n" + script +
                   "\nfusermount3 -u view; wait $server");
  }
};

TEST_F(Mounted, ShowsTheOriginalTreeReadOnly) {
  succeed(R"(
    mkdir in/empty; touch in/nothing in/$(printf %0255d 0); chmod 440 in/a.pbm; seq 60000 >in/long
    ln -s box in/to-folder; ln -s ../a.pbm in/box/to-file; archive; echo >>in/long; archive --update)");
  EXPECT_THAT(through_mount(R"(
    diff <(describe in) <(describe view); diff -r in view; cmp <(tail -c 99 in/long) <(tail -c 99 view/long)
    if touch view/new 2>&1 || rm -f view/a.pbm 2>&1; then false; fi)"),
              HasSubstr("Read-only file system"));
  EXPECT_EQ(read("log"), "");
}

TEST_F(Mounted, ShowsTheBytesOfALinkOutOfTheTree) {
  succeed("echo far >far; ln -s ../far in/link; archive; rm far");
  EXPECT_EQ(through_mount("cat view/link"), "far\n");
}

TEST_F(Mounted, ShowsAFolderWithoutAManifest) {
  succeed("as_release_2; cp " QCODEC_SOURCE_DIR
          "/testdata/golden/png-4-bit.png.qci out; "
          "qcodec encode --pels-only in/box/b.pgm -o out/pels.qci; qcodec decode -r out -o back");
  through_mount(
      "cat view/png-4-bit.png | cmp - back/png-4-bit.png; cat view/pels >/dev/null; diff -r back "
      "view");
}

TEST_F(Mounted, ADamagedRecordGivesAnErrorAndALineButListsAllTheSame) {
  succeed(
      "echo >in/gone; archive; spoil out/box/b.pgm.qci; cp out/a.pbm.qci out/box/notes.txt.qci; rm "
      "out/gone.qci");
  EXPECT_EQ(through_mount(R"(
    diff <(describe in) <(describe view); ls -lR view >/dev/null; test ! -s log
    { cat view/box/* view/gone 2>&1 || true; } | sed 's/.*: //'; cmp in/a.pbm view/a.pbm)"),
            "Input/output error\nInput/output error\nInput/output error\n");
  EXPECT_THAT(read("log"),
              AllOf(HasSubstr("out/box/b.pgm.qci: "), HasSubstr("notes.txt.qci: it was swapped"),
                    HasSubstr("out/gone.qci: it is in the manifest, but missing")));
}

TEST_F(Mounted, ServesManyReadersFromABoundedCacheThatHasNoName) {
  succeed("for n in {1..8}; do yes $n | head -c 300000 >in/$n || true; done; archive; mkdir tmp");
  succeed(R"(
    TMPDIR=$PWD/tmp serve view qcodec mount out view --cache 800K
    for reader in {1..4}; do diff -r in view & readers+=($!); done
    for reader in ${readers[@]}; do wait $reader; done
    held() { find /proc/$server/fd -lname "$PWD/tmp/*" -exec stat -Lc %s {} + | awk '{s += $1} END {print s}'; }
    for try in {1..200}; do (($(held) <= 800 * 1024)) && break; sleep 0.01; done
    (($(held) > 0 && $(held) <= 800 * 1024)); test -z $(ls -A tmp)
    kill $server; wait $server; ! mountpoint -q view)");
}

TEST_F(Mounted, FollowsAnUpdateWithoutMixingVersions) {
  succeed("archive");
  EXPECT_EQ(through_mount(R"(
    exec 7<view/box/notes.txt; ls -l view/a.pbm >/dev/null
    echo a longer text >in/box/notes.txt; echo other >in/a.pbm; archive -q --update; cat view/a.pbm
    for try in {1..500}; do cmp -s {in,view}/box/notes.txt && break; sleep 0.01; done
    cat view/box/notes.txt - <&7; exec 7<&-)"),
            "other\na longer text\nnotes\n");
}

TEST_F(Mounted, IsNoMoreOpenThanTheArchive) {
  if (!is_root()) GTEST_SKIP() << "only root can act as another user";
  succeed(
      "chmod 755 .; echo >in/listed; archive; chmod 600 out/a.pbm.qci; setfacl -m u:1234:- "
      "out/listed.qci");
  const std::string readable = R"(
    for name in a.pbm box/notes.txt listed; do
      if as_user 1234 cat view/$name &>/dev/null; then echo $name; fi
    done)";
  EXPECT_EQ(through_mount(readable), "");
  EXPECT_EQ(through_mount(readable, "--allow-other"), "box/notes.txt\n");
  succeed("mkdir -m 700 private; mv out private; ln -s private/out out");
  EXPECT_EQ(through_mount(readable, "--allow-other"), "");
}

TEST_F(Mounted, RefusesWhatCannotWork) {
  succeed("archive; mkdir view alone; cp $(which qcodec) alone");
  refuse("qcodec mount out", 2, "give the ARCHIVE");
  refuse("qcodec mount out out/box", 2, "apart from the archive");
  refuse("qcodec mount out nowhere", 1, "no such folder");
  refuse("alone/qcodec mount out view", 1, "build qcodec with libfuse3");
  succeed("! ldd alone/qcodec | grep fuse");
}

}  // namespace
}  // namespace qcodec
