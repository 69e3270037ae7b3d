// Decodes each .qci named, and prints a checksum of what its pages encode to: by the model and
// coder that they have, and by default. It needs only the first three layers, so two kinds of CPU
// can be compared by it.

#include <cstdio>
#include <fstream>
#include <iterator>
#include <span>

#include "container/checksum.h"
#include "container/reader.h"
#include "container/section.h"
#include "container/wording.h"
#include "container/writer.h"

namespace qcodec {
namespace {

CodingOptions options_like(const PlaneSummary& plane) {
  if (plane.coder == CoderId::none) return {};
  if (plane.coder == CoderId::range)
    return {.model = {}, .coder = {}, .best = true, .matching = plane.matching};
  return {.model = plane.model, .coder = plane.coder};
}

void recode(const char* name) {
  std::ifstream stream(name, std::ios::binary);
  if (!stream) throw Error(ErrorKind::io, "cannot open the file");
  const Bytes bytes(std::istreambuf_iterator<char>(stream), {});
  const MemorySource file(bytes);
  const Reader reader(file);
  reader.check_sections();
  std::printf("%s: rest %08x\n", name, checksum(reader.rest().read(0, reader.rest().size())));
  Workers workers;
  for (std::size_t number = 0; number < reader.page_count(); ++number) {
    const Page page = reader.decode_page(number, workers);
    if (page.info.is_carried()) continue;
    for (const CodingOptions& options :
         {options_like(reader.summary(number).planes[0]), CodingOptions()}) {
      std::uint32_t sum = 0;
      for (const Bytes& section :
           encode_page(number, page, reader.recipe(number), options, workers).sections) {
        // A section ends with its own CRC, with which all would have the same.
        sum = checksum(ByteView(section).first(section.size() - kChecksumSize), sum);
      }
      std::printf("%s: %s %08x\n", name, page_name(number).c_str(), sum);
    }
  }
}

}  // namespace
}  // namespace qcodec

int main(int argc, char** argv) {
  for (const char* name : std::span(argv, argc).subspan(1)) {
    try {
      qcodec::recode(name);
    } catch (const std::exception& error) {
      std::fprintf(stderr, "qcodec-recode: %s: %s\n", name, error.what());
      return 1;
    }
  }
  return 0;
}
