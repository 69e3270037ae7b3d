// Runs the kept inputs of testdata/fuzz through the fuzzers' targets.

#include <gtest/gtest.h>

#include <filesystem>

#include "imageio/os/file.h"
#include "tools/fuzz/targets.h"

namespace qcodec::fuzz {
namespace {

// Inputs named sound-* must go all the way through, which shows that the target still reaches what
// it is meant to try.
void replay(const char* folder, bool (*target)(ByteView)) {
  int sound = 0;
  for (const auto& entry :
       std::filesystem::directory_iterator(Path(QCODEC_SOURCE_DIR) / "testdata/fuzz" / folder)) {
    const std::string name = entry.path().filename();
    SCOPED_TRACE(name);
    const FileSource file(entry.path());
    bool passed = false;
    EXPECT_NO_THROW(passed = target(file.read(0, file.size())));
    if (name.starts_with("sound-")) {
      EXPECT_TRUE(passed);
      ++sound;
    }
  }
  EXPECT_GT(sound, 0);
}

TEST(FuzzReplay, DeflateStream) { replay("deflate_stream", deflate_stream); }
TEST(FuzzReplay, FaxStrip) { replay("fax_strip", fax_strip); }
TEST(FuzzReplay, JpegStream) { replay("jpeg_stream", jpeg_stream); }
TEST(FuzzReplay, Pdf) { replay("pdf", pdf); }
TEST(FuzzReplay, Qci) { replay("qci", qci); }
TEST(FuzzReplay, RoundTrip) { replay("round_trip", round_trip); }
TEST(FuzzReplay, QciMix) { replay("qci_mix", qci_mix); }
TEST(FuzzReplay, Repair) { replay("repair", repair); }
TEST(FuzzReplay, RoundTripMix) { replay("round_trip_mix", round_trip_mix); }
TEST(FuzzReplay, Structure) { replay("structure", structure); }

}  // namespace
}  // namespace qcodec::fuzz
