#include <algorithm>

#include "codec/fields.h"
#include "container/checksum.h"
#include "container/section.h"
#include "imageio/archive/qci_pages.h"
#include "imageio/archive/restore.h"
#include "imageio/archive/salvaged_pages.h"
#include "imageio/convert/convert.h"
#include "tools/fuzz/targets.h"

namespace qcodec::fuzz {

namespace {

// A recipe can truly stand for a file of any size, and writing one takes its time.
constexpr std::uint64_t kLargestSource = 1 << 22;

// Gives each section the checks that fit it, so that a kept input reaches its fault in an ordinary
// build too, where checksums are not bypassed.
void mend_sections(Bytes& file) {
  for (std::size_t at = kFirstSectionOffset; at + 1 < file.size();) {
    std::uint64_t size = 0;
    FieldReader(ByteView(file).subspan(at + 1)).number(size, 0, file.size(), "size");
    const Bytes header = section_header(static_cast<SectionType>(file[at]), size);
    const std::size_t end = at + header.size() + size;
    if (end + kChecksumSize > file.size()) return;
    std::ranges::copy(header, &file[at]);
    store_little_endian(&file[end], checksum({&file[at], &file[end]}));
    at = end + kChecksumSize;
  }
}

void export_all(const PageSource& pages, Workers& workers) {
  for (std::size_t number = 0; number < pages.page_count(); ++number) {
    const MemoryPages page({pages.page(number, workers)});
    for (const auto* format : {".tif", ".png", ".pnm"}) {
      MemoryStore output;
      attempt([&] { convert(page, {0}, *find_target(format), output, workers); });
    }
  }
}

}  // namespace

bool qci(ByteView input) {
  Bytes bytes(input.begin(), input.end());
  attempt([&] { mend_sections(bytes); });
  const MemorySource file(bytes);
  Workers workers;

  const bool sound = attempt([&] {
    const Reader reader(file, {kLimits});
    if (reader.source().size > kLargestSource) throw Error(ErrorKind::limit, "too large to try");
    describe(reader);
    attempt([&] { export_all(*open_pages(reader), workers); });
    verify(reader, workers);
  });
  if (!sound) attempt([&] { SalvagedPages(file, {kLimits}, workers); });
  return sound;
}

}  // namespace qcodec::fuzz
