// The claim of docs/promises.md, under "Public samples".

#include <gtest/gtest.h>

#include <filesystem>

#include "imageio/os/file.h"
#include "imageio/test_sources.h"
#include "tools/common/image_folder.h"

namespace qcodec::sources {
namespace {

bool is_g3_or_g4(const Bytes& file) {
  constexpr int kCompressionTag = 259;
  if (file[0] != 'I' && file[0] != 'M') return false;
  const int compression = tiff_tag(file, kCompressionTag);
  return compression == 3 || compression == 4;
}

TEST(CorpusFax, All53FilesAreCodedAndReturnByteForByte) {
  const Path corpus = QCODEC_CORPUS_DIR;
  if (!exists(corpus)) GTEST_SKIP() << "no corpus at " << corpus;
  std::vector<Path> sets = files_in(corpus / "bench");
  sets.push_back(corpus / "formats/tiff");
  int faxes = 0;
  for (const Path& set : sets) {
    for (const Path& path : files_in(set)) {
      const FileSource file(path);
      const Bytes source = file.read(0, file.size());
      if (!is_g3_or_g4(source)) continue;
      ++faxes;
      const Trip trip(source);
      EXPECT_TRUE(trip.all_coded()) << path;
      EXPECT_TRUE(trip.restored == source) << path;
    }
  }
  EXPECT_EQ(faxes, 53);
}

}  // namespace
}  // namespace qcodec::sources
