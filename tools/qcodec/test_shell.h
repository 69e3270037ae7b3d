#pragma once

#include <gmock/gmock.h>
#include <sys/wait.h>

#include <algorithm>
#include <cstdlib>
#include <random>
#include <string>

#include "imageio/os/test_folder.h"

namespace qcodec {

// A PBM of blocks with a little noise.
inline std::string make_pbm(int width, int height, unsigned seed = 1) {
  std::mt19937 random(seed);
  std::string file = "P4\n" + std::to_string(width) + " " + std::to_string(height) + "\n";
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; x += 8) {
      const unsigned pels = random() % 16 == 0 ? random() : 0xFF * ((x / 24 + y / 16) % 2);
      file += static_cast<char>(pels & 0xFF00 >> std::min(8, width - x));
    }
  }
  return file;
}

// A PGM of a slope with a little noise.
inline std::string make_pgm(int width, int height, unsigned max_sample = 255) {
  std::mt19937 random(max_sample);
  std::string file = "P5\n" + std::to_string(width) + " " + std::to_string(height) + "\n" +
                     std::to_string(max_sample) + "\n";
  for (int i = 0; i < width * height; ++i) {
    const unsigned sample = (i % width + 3 * (i / width) + random() % 4) % (max_sample + 1);
    if (max_sample > 255) file += static_cast<char>(sample >> 8);
    file += static_cast<char>(sample);
  }
  return file;
}

// Runs bash scripts in an empty folder, with the program on the path.
class ShellTest : public testing::Test, protected TestFolder {
 protected:
  struct Result {
    int status;
    std::string out;
    std::string err;
  };

  Result run(const std::string& script) const {
    streams_.write("script", "set -e -o pipefail; cd '" + path() + "'\n" +
                                 "PATH='" QCODEC_BINARY_DIR "/bin':$PATH\n" + script);
    const int status =
        std::system(("cd '" + streams_.path() + "' && bash script </dev/null >out 2>err").c_str());
    return {WEXITSTATUS(status), streams_.read("out"), streams_.read("err")};
  }

  // Returns standard output.
  std::string succeed(const std::string& script) const {
    const Result result = run(script);
    EXPECT_EQ(result.status, 0) << script << "\n" << result.out << result.err;
    return result.out;
  }

  // Expects one line of complaint, and no file to be left behind.
  void refuse(const std::string& script, int status, const std::string& complaint) const {
    const std::vector<std::string> before = names();
    const Result result = run(script);
    EXPECT_EQ(result.status, status) << script;
    EXPECT_THAT(result.err, testing::HasSubstr(complaint)) << script;
    EXPECT_EQ(std::ranges::count(result.err, '\n'), 1) << script << "\n" << result.err;
    EXPECT_EQ(names(), before) << script;
  }

 private:
  TestFolder streams_;
};

}  // namespace qcodec
