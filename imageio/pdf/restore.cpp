#include "imageio/pdf/restore.h"

#include <algorithm>

#include "imageio/base/recipe.h"
#include "imageio/pdf/recipe.h"
#include "imageio/pdf/rest.h"
#include "imageio/streams/rest_view.h"
#include "imageio/streams/restore_strips.h"

namespace qcodec::pdf {

namespace {

struct CodedScan {
  std::size_t number;
  RasterShape shape;
  Extent extent;
};

// In the order of the source's bytes.
std::vector<CodedScan> find_coded_scans(const Reader& qci) {
  std::vector<CodedScan> scans;
  for (std::size_t number = 0; number < qci.page_count(); ++number) {
    const PageSummary page = qci.summary(number);
    if (page.info.is_carried()) continue;
    const RasterShape& shape = page.info.shape;
    scans.push_back({number, shape, read_scan_recipe(qci, number, shape).extent()});
  }
  std::ranges::stable_sort(scans, {}, [](const CodedScan& scan) { return scan.extent.offset; });
  return scans;
}

Bytes stream_of(const Reader& qci, const CodedScan& scan, Workers& workers) {
  ScanRecipe recipe = read_scan_recipe(qci, scan.number, scan.shape);
  const std::uint64_t size = recipe.strip.strips[0].extent.size;
  MemoryStore strip;
  {
    const PageStrips page(qci, scan.number, std::move(recipe.strip), workers);
    if (size > 0) page.write(0, strip);
  }
  if (strip.size() != size) throw_misfit();
  return rewrap(recipe.layers, strip.take(), qci.limits().max_recipe_bytes());
}

// Owns the bytes that it shows.
class Outline final : public ByteSource {
 public:
  Outline(Bytes rest, std::vector<Extent> coded, std::uint64_t size)
      : bytes_(std::move(rest)), rest_(bytes_), view_(rest_, std::move(coded), size) {}

  std::uint64_t size() const override { return view_.size(); }

 private:
  void read_checked(std::uint64_t offset, ByteSpan destination) const override {
    view_.read(offset, destination);
  }

  Bytes bytes_;
  MemorySource rest_;
  RestView view_;
};

}  // namespace

void restore(const Reader& qci, ByteSink& output, Workers& workers) {
  const std::vector<CodedScan> scans = find_coded_scans(qci);
  RestReader rest(qci);
  std::uint64_t position = 0;
  workers.in_order(
      scans.size(), [&](std::size_t i) { return stream_of(qci, scans[i], workers); },
      [&](std::size_t i, const Bytes& stream) {
        if (scans[i].extent.offset < position) throw_misfit();
        rest.copy(scans[i].extent.offset - position, output, workers);
        output.write(stream);
        position = scans[i].extent.end();
      });
  rest.copy(qci.source().size - position, output, workers);
  rest.finish();
}

std::unique_ptr<ByteSource> outline(const Reader& qci) {
  std::vector<Extent> coded;
  for (const CodedScan& scan : find_coded_scans(qci)) coded.push_back(scan.extent);
  const std::uint64_t size = total_size(gaps_between(coded, qci.source().size));
  if (size > qci.limits().max_recipe_bytes()) {
    throw over_memory("the PDF carries " + std::to_string(size) + " bytes");
  }
  MemoryStore rest;
  Workers one_thread;
  RestReader(qci).copy(size, rest, one_thread);
  return std::make_unique<Outline>(rest.take(), std::move(coded), qci.source().size);
}

}  // namespace qcodec::pdf
