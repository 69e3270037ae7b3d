#include "imageio/restore/salvage/pdf_source.h"

#include <algorithm>

#include "container/repair/succeeds.h"
#include "imageio/restore/legacy/record_salvage.h"
#include "imageio/restore/page_ranges.h"
#include "imageio/restore/salvage/patchwork.h"
#include "imageio/streams/filters/bundle.h"
#include "imageio/streams/jpeg/stream.h"

namespace qcodec {

namespace {

// A false offset must not fill the disk with zeros. No real PDF has shrunk by this much.
std::uint64_t most_source_size(const Salvager& salvager) {
  constexpr std::uint64_t kMostShrinking = 1 << 12;
  const std::uint64_t most = kMostShrinking * salvager.file().size();
  return salvager.index() ? std::min(most, salvager.index()->source.size) : most;
}

std::vector<FoundSection> bundles_of(const Salvager& salvager) {
  std::vector<FoundSection> bundles = salvager.placed_sections();
  std::erase_if(
      bundles, [](const FoundSection& found) { return found.section.type != SectionType::bundle; });
  return bundles;
}

struct SalvagedScan {
  Extent extent;  // Empty if its recipe cannot be read.
  Bytes stream;   // Empty if any of its pels are lost.
};

SalvagedScan salvage_scan(const Salvager& salvager, const FoundRecipe& found, Workers& workers) {
  // A PDF's page is one strip whatever its shape, so its place is known even without its header.
  PageCode code{.info = {},
                .recipe = {},
                .limits = salvager.options().limits,
                .format = Format::pdf,
                .source_size = INT64_MAX,
                .decode = {}};
  code.info.shape = {1, 1, 1};
  SalvagedScan scan;
  survives([&] {
    code.recipe = salvager.recipe(found);
    const std::vector<Extent> extents = extents_of(code);
    if (code.recipe.empty() || extents.empty()) return;
    scan.extent = extents.front();
    std::optional<SalvagedPage> page =
        found.page ? salvager.page(*found.page, workers) : std::nullopt;
    if (!page || !page->lost.empty() || page->page.info.is_carried()) return;
    code.info = page->page.info;
    code.decode = [&](Workers&) { return std::move(page->page); };
    MemoryStore stream;
    replay(code, workers)->write(0, stream, workers);
    scan.stream = stream.take();
  });
  return scan;
}

// Returns the extents of all whose recipes survive.
std::vector<Extent> place_scans(const Salvager& salvager, Patchwork& source, Workers& workers) {
  std::vector<Extent> extents;
  workers.in_order(
      salvager.recipes().size(),
      [&](std::size_t i) { return salvage_scan(salvager, salvager.recipes()[i], workers); },
      [&](std::size_t /*i*/, const SalvagedScan& scan) {
        if (scan.extent.size > 0) extents.push_back(scan.extent);
        source.place(scan.extent.offset, scan.stream);
      });
  return extents;
}

void place_streams(const Salvager& salvager, Patchwork& source, Workers& workers) {
  const std::vector<StreamSummary> streams = salvager.streams().list();
  workers.in_order(
      streams.size(),
      [&](std::size_t i) {
        MemoryStore bytes;
        if (!survives([&] { jpeg::write_stream(salvager.streams(), streams[i], bytes, workers); }))
          bytes.clear();
        return bytes.take();
      },
      [&](std::size_t i, const Bytes& bytes) {
        for (const std::uint64_t offset : streams[i].info.offsets) source.place(offset, bytes);
      });
}

void place_bundles(const Salvager& salvager, Patchwork& source, Workers& workers) {
  std::vector<FoundSection> bundles = bundles_of(salvager);
  // What is sure takes its place first.
  std::ranges::stable_sort(bundles, std::greater<>(), &FoundSection::intact);
  for (const FoundSection& bundle : bundles) {
    std::vector<PlacedRecord> records = read_damaged_bundle(salvager.sound_payload(bundle));
    workers.in_order(
        records.size(),
        [&](std::size_t i) {
          Bytes stretch;
          survives([&] { stretch = replay_record(records[i].record); });
          return stretch;
        },
        [&](std::size_t i, const Bytes& stretch) {
          source.place(records[i].extent.offset, stretch, !bundle.intact);
        });
  }
}

}  // namespace

bool holds_parts_of_pdf(const Salvager& salvager) {
  const std::optional<Index>& index = salvager.index();
  if (!index) return !bundles_of(salvager).empty() || legacy::has_records(salvager);
  if (Format{index->source.format} != Format::pdf || index->source.promise != Promise::same_file)
    return false;
  if (index->kind) return index->kind == QciKind::parts;
  return index->rest_size != 0 && index->rest_size != index->source.size;
}

SalvagedPdf salvage_pdf(const Salvager& salvager, ByteStore& output, Workers& workers) {
  Patchwork source(output, most_source_size(salvager));
  const std::vector<Extent> scans = place_scans(salvager, source, workers);
  const std::size_t scans_placed = source.patch_count();
  place_streams(salvager, source, workers);
  place_bundles(salvager, source, workers);
  const std::optional<Index>& index = salvager.index();
  if (index ? !index->kind : bundles_of(salvager).empty())
    legacy::place_records(salvager, scans, source);
  return {source.finish(index ? index->source.size : 0), source.patch_count() == scans_placed};
}

}  // namespace qcodec
