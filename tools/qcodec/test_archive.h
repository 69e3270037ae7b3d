#pragma once

#include <unistd.h>

#include <cstdio>

#include "tools/qcodec/test_shell.h"

namespace qcodec {

// A small tree in `in`, and scripts with a few functions for it.
class ArchiveTest : public ShellTest {
 protected:
  ArchiveTest() {
    write("in/a.pbm", make_pbm(100, 80));
    write("in/box/b.pgm", make_pgm(60, 50));
    write("in/box/notes.txt", "notes\n");
  }

  Result run(const std::string& script) const { return ShellTest::run(kFunctions + script); }
  std::string succeed(const std::string& script) const {
    return ShellTest::succeed(kFunctions + script);
  }

  // Returns standard error.
  std::string fail(const std::string& script) const {
    const Result result = run(script);
    EXPECT_EQ(result.status, 1) << script << "\n" << result.out << result.err;
    return result.err;
  }

  // Gives a manifest or a journal the line, with the checksum that anyone can work out.
  static std::string checked(const std::string& line) {
    std::uint32_t crc = ~0U;
    for (const unsigned char byte : line) {
      crc ^= byte;
      for (int bit = 0; bit < 8; ++bit) crc = crc >> 1 ^ (crc & 1) * 0xEDB88320;
    }
    char text[16];
    std::snprintf(text, sizeof text, "\tcrc=%08x\n", ~crc);
    return line + text;
  }

  static bool is_root() { return geteuid() == 0; }

  bool can_mount() const {
    return run("test -x '" QCODEC_BINARY_DIR
               "/test/test_volume' -a -w /dev/fuse; which fusermount3")
               .status == 0;
  }

 private:
  // `serve FOLDER COMMAND...` runs a file system until the script ends.
  static constexpr const char* kFunctions = R"script(
    umask 022
    archive() { qcodec encode -r --all in -o out "$@"; }
    as_release_2() { archive -q "$@"; rm -r out/.qcodec; }
    describe() { (cd "$1"; find . -printf '%p %y %m %U:%G %T@ %l\n' | sort); }
    hash_of() { sha256sum <"$1" | cut -c-64; }
    spoil() { printf XXXXXXXX | dd of="$1" bs=1 seek=$(($(stat -c %s "$1") / 2)) conv=notrunc status=none; }
    as_user() { setpriv --reuid "$1" --regid "$1" --clear-groups "${@:2}"; }
    traced() { ASAN_OPTIONS=detect_leaks=0 strace -f -qq -o trace "$@"; }
    serve() {
      served=$1; shift; mkdir -p "$served"; "$@" & server=$!
      trap 'cd "$OLD"; fusermount3 -uqz "$served" || true' EXIT; OLD=$PWD
      until mountpoint -q "$served"; do kill -0 $server; sleep 0.01; done
    }
  )script";
};

}  // namespace qcodec
