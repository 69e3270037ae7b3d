#include <algorithm>
#include <array>

#include "codec/fields.h"
#include "container/checksum.h"
#include "container/model_table.h"
#include "container/repair/section_scanner.h"
#include "imageio/archive/qci_pages.h"
#include "imageio/archive/repair.h"
#include "imageio/archive/salvaged_pages.h"
#include "imageio/convert/convert.h"
#include "imageio/restore/restore.h"
#include "tools/fuzz/targets.h"

namespace qcodec::fuzz {

namespace {

// A recipe can truly stand for a file of any size, and writing one takes its time.
constexpr std::uint64_t kLargestSource = 1 << 18;

constexpr Limits kQciLimits = {kLimits.max_page_bytes, kLimits.max_pages, 1 << 15};

// Gives each section the checks that fit it. No changed byte would reach a model otherwise.
void forge_checksums(Bytes& file) {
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

bool has_mixing_model(const ByteSource& file) {
  bool found = false;
  SectionScanner scanner(file);
  while (const std::optional<FoundSection> next = scanner.next()) {
    if (next->section.type != SectionType::page) continue;
    attempt([&] {
      for (const PlaneCoding& plane : read_page_header(read_payload(file, next->section)).planes) {
        found |= is_mixing(plane.model);
      }
    });
  }
  return found;
}

// Each decodes the pages again, so an input gets only one of them.
void read_in_one_way(const Reader& reader, std::size_t way, Workers& workers) {
  constexpr std::array kExtensions = {".tif", ".png", ".pnm"};
  describe(reader);
  if (way % 2 == 0) return verify(reader, workers);
  MemoryStore output;
  const Target& target = *find_target(kExtensions[way / 2 % kExtensions.size()]);
  convert(*open_pages(reader), {0}, target, output, workers);
}

bool try_qci(ByteView input, bool mixing) {
  Bytes bytes(input.begin(), input.end());
  attempt([&] { forge_checksums(bytes); });
  const MemorySource file(bytes);
  if (has_mixing_model(file) != mixing) return false;
  Workers workers;
  return attempt([&] {
    const Reader reader(file, {kQciLimits});
    if (reader.source().size > kLargestSource) throw Error(ErrorKind::limit, "too large to try");
    read_in_one_way(reader, checksum(input), workers);
  });
}

}  // namespace

bool qci(ByteView input) { return try_qci(input, false); }

bool qci_mix(ByteView input) { return try_qci(input, true); }

bool repair(ByteView input) {
  const MemorySource file(input);
  if (has_mixing_model(file)) return false;
  Workers workers;
  MemoryStore scratch;
  MemoryStore output;
  const bool repaired = attempt([&] {
    const Repair mending(file, scratch, kQciLimits, workers);
    if (!mending.is_whole()) SalvagedPages(Salvager(mending.contents(), {kQciLimits}), workers);
    mending.write(output, 0);
  });
  if (repaired) {
    require(attempt([&] { Reader(output, {kQciLimits}).check_sections(); }),
            "the repaired file is damaged");
  }
  return repaired;
}

}  // namespace qcodec::fuzz
