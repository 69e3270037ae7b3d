#include "codec/compiler.h"
#include "container/checksum.h"
#include "imageio/archive/encode.h"
#include "imageio/archive/qci_pages.h"
#include "imageio/convert/convert.h"
#include "imageio/restore/restore.h"
#include "tools/fuzz/targets.h"

namespace qcodec::fuzz {

namespace {

// Without this, hardly any changed PNG would get past its first CRC.
void mend_png_crcs(Bytes& file) {
  for (std::size_t at = 8; at + 12 <= file.size();) {
    const std::size_t size = byte_swap(load_little_endian<std::uint32_t>(&file[at]));
    if (size > file.size() - at - 12) return;
    const std::uint32_t crc = checksum({&file[at + 4], 4 + size});
    store_little_endian(&file[at + 8 + size], byte_swap(crc));
    at += 12 + size;
  }
}

// Whatever is written as another format must be readable, and TIFF keeps the samples as they are.
void convert(const PageSource& pages, std::string_view format, Workers& workers) {
  MemoryStore file;
  if (!attempt([&] { convert(pages, {0}, *find_target(format), file, workers); })) return;
  Page original;
  if (!attempt([&] { original = pages.page(0, workers); })) return;  // It was copied.
  const Page page = open_image(file)->page(0, workers);
  if (format == ".tif" && page.info.shape == original.info.shape) {
    require(page.planes == original.planes, "a converted page differs");
  }
}

}  // namespace

bool structure(ByteView input) {
  Bytes bytes(input.begin(), input.end());
  const MemorySource source(bytes);
  if (sniff(source).id == Format::png) mend_png_crcs(bytes);

  // The size chooses, so that an input stays a plain image file. Naming a coder keeps small ones
  // from being stored.
  EncodeOptions options;
  options.limits = kLimits;
  if (bytes.size() % 5 != 0) options.coding.coder = CoderId::q6;

  Workers workers;
  MemoryStore file;
  try {
    encode_file(source, file, options, workers);
  } catch (const Error& error) {
    require(!std::string(error.what()).starts_with("the check after"), error.what());
    return false;
  }
  const Reader reader(file, {kLimits});
  require(options.coding.coder || file.size() <= bytes.size() + 256, "the file grew");
  MemoryStore restored;
  restore(reader, restored, workers);
  require(restored.bytes() == bytes, "the source did not return");
  constexpr std::array kExtensions = {".tif", ".png", ".pbm", ".pgm", ".pnm"};
  convert(*open_pages(reader), kExtensions[bytes.size() / 15 % kExtensions.size()], workers);
  return true;
}

}  // namespace qcodec::fuzz
