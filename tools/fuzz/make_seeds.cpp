// fuzz_seeds FOLDER IMAGE...: encodes each image in every way, as seeds for the .qci targets.

#include <iostream>
#include <string>
#include <vector>

#include "imageio/archive/encode.h"
#include "imageio/archive/formats.h"
#include "imageio/os/file.h"
#include "tools/fuzz/codings.h"

namespace qcodec::fuzz {

namespace {

void write_seeds(const Path& image, const Path& folder) {
  const FileSource source(image);
  std::vector<CodingOptions> codings = quick_codings(open_image(source)->info(0).shape.bilevel());
  for (const CodingOptions& coding : mixing_codings()) codings.push_back(coding);
  codings.emplace_back().model = ModelId::bytes;
  Workers workers;
  for (std::size_t i = 0; i < codings.size(); ++i) {
    EncodeOptions options;
    options.coding = codings[i];
    options.protect = i == 1 ? 10 : 0;  // One seed with parity is enough.
    OutputFile seed(folder / (image.filename().string() + "." + std::to_string(i) + ".qci"));
    encode_file(source, seed, options, workers);
    if (!seed.commit(true)) throw Error(ErrorKind::io, "a seed cannot be written");
  }
}

}  // namespace

}  // namespace qcodec::fuzz

int main(int argc, char** argv) {
  for (int i = 2; i < argc; ++i) {
    try {
      qcodec::fuzz::write_seeds(argv[i], argv[1]);
    } catch (const std::exception& error) {
      std::cerr << argv[i] << " gives no more seeds: " << error.what() << '\n';
    }
  }
}
