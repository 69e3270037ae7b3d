#include "tools/qcodec/test_shell.h"

namespace qcodec {
namespace {

using ViewerCommand = ShellTest;

TEST_F(ViewerCommand, CopiesThePageThatLiesWithTheProgram) {
  succeed("mkdir -p usr/bin usr/share/qcodec; cp $(command -v qcodec) usr/bin");
  refuse("usr/bin/qcodec viewer", 1, "built without its viewer");

  succeed("echo page >usr/share/qcodec/qcodec-viewer.html; echo old >old.html");
  EXPECT_EQ(succeed("usr/bin/qcodec viewer -q; cat qcodec-viewer.html"), "page\n");
  EXPECT_EQ(succeed("usr/bin/qcodec viewer -o -"), "page\n");
  refuse("usr/bin/qcodec viewer -o old.html", 1, "old.html: it exists");
  EXPECT_EQ(succeed("usr/bin/qcodec viewer -qf -o old.html; cat old.html"), "page\n");
  refuse("usr/bin/qcodec viewer scan.qci", 2, "takes no input");
}

}  // namespace
}  // namespace qcodec
