// Who can read the outputs, and streams that another program has set up.

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <thread>

#include "tools/qcodec/test_shell.h"

namespace qcodec {
namespace {

class Outputs : public ShellTest {
 protected:
  Outputs() { write("in/a.pbm", make_pbm(100, 80)); }

  bool has_acls() const { return run("touch probe; setfacl -m u:1:r probe").status == 0; }
  std::string acl_of(const std::string& name) const { return succeed("getfacl -cnE " + name); }
};

TEST_F(Outputs, TakeTheirInputsGroup) {
  if (geteuid() != 0) GTEST_SKIP() << "only root can give a file to any group";
  succeed("chgrp -R 4321 in; chmod 750 in; chmod 640 in/a.pbm");
  EXPECT_EQ(succeed("umask 022; qcodec encode -rq in -o out; stat -c '%a %g' out out/a.pbm.qci"),
            "750 4321\n640 4321\n");
}

TEST_F(Outputs, GiveAnotherGroupOnlyWhatEveryoneHad) {
  if (geteuid() != 0) GTEST_SKIP() << "only root can act as another user";
  const std::string script = R"(
    cp $(which qcodec) .; chmod 777 . in; chown 1234:4321 in/a.pbm; chmod $mode in/a.pbm; umask 0
    setpriv --reuid 1234 --regid 1234 --clear-groups ./qcodec encode -qf in/a.pbm
    stat -c '%a %g' in/a.pbm.qci)";
  EXPECT_EQ(succeed("mode=640" + script), "600 1234\n");
  EXPECT_EQ(succeed("mode=604" + script), "600 1234\n");
  EXPECT_EQ(succeed("mode=664" + script), "644 1234\n");
}

TEST_F(Outputs, TakeTheirInputsAcl) {
  if (!has_acls()) GTEST_SKIP() << "this file system has no ACLs";
  succeed("chmod 604 in/a.pbm; setfacl -m u:1234:r,u:2345:- in/a.pbm");
  succeed("umask 022; qcodec encode in/a.pbm");
  EXPECT_EQ(acl_of("in/a.pbm.qci"), acl_of("in/a.pbm"));
}

TEST_F(Outputs, InheritNoAclThatTheirInputLacks) {
  if (!has_acls()) GTEST_SKIP() << "this file system has no ACLs";
  succeed("chmod 640 in/a.pbm; mkdir out; setfacl -d -m u:1234:rw out");
  succeed("qcodec encode in/a.pbm -o out");
  EXPECT_EQ(acl_of("out/a.pbm.qci"), "user::rw-\ngroup::r--\nother::---\n\n");
}

TEST_F(Outputs, WaitForANonBlockingPipe) {
  const std::string large = make_pgm(700, 700);
  write("large.pgm", large);
  succeed("qcodec encode large.pgm; for i in {1..300}; do echo large.pgm.qci; done >names");
  const auto through_pipe = [&](const std::string& command) {
    std::array<int, 2> ends{};
    EXPECT_EQ(pipe(ends.data()), 0);
    fcntl(ends[1], F_SETFL, O_NONBLOCK);
    std::string received;
    std::jthread reader([&] {
      std::this_thread::sleep_for(std::chrono::milliseconds(300));  // Until the pipe is full.
      std::array<char, 512> piece{};
      for (ssize_t count = 0; (count = ::read(ends[0], piece.data(), piece.size())) > 0;) {
        received.append(piece.data(), count);
      }
    });
    succeed(command + " >&" + std::to_string(ends[1]));
    close(ends[1]);
    reader.join();
    close(ends[0]);
    return received;
  };
  EXPECT_EQ(through_pipe("qcodec decode large.pgm.qci -o -"), large);
  EXPECT_EQ(std::ranges::count(through_pipe("qcodec info --json $(<names)"), '\n'), 300);
}

}  // namespace
}  // namespace qcodec
