#include "imageio/restore/bundle_parts.h"

#include <algorithm>
#include <set>

#include "imageio/streams/filters/bundle.h"

namespace qcodec {

namespace {

void check_interleaving(std::vector<Extent> spans) {
  std::ranges::sort(spans, {}, &Extent::offset);
  std::multiset<std::uint64_t> ends;
  for (const Extent& span : spans) {
    ends.erase(ends.begin(), ends.upper_bound(span.offset));
    ends.insert(span.end());
    if (ends.size() > kMostInterleavedBundles) throw_damaged("too many bundles interleave");
  }
}

std::unique_ptr<Ranges> replay_bundle(ByteView payload, Workers& workers) {
  std::vector<PlacedRecord> records = read_bundle(payload);
  std::vector<Bytes> stretches(records.size());
  workers.for_each(records.size(), [&](std::size_t i) {
    stretches[i] = replay_record(std::exchange(records[i].record, {}));
  });
  auto ranges = std::make_unique<HeldRanges>();
  for (std::size_t i = 0; i < records.size(); ++i)
    ranges->add(records[i].extent.offset, std::move(stretches[i]));
  return ranges;
}

}  // namespace

std::vector<Part> bundle_parts(const Reader& qci) {
  std::vector<Part> parts;
  std::vector<Extent> spans;
  for (const Section& section : qci.tail_sections(SectionType::bundle)) {
    spans.push_back(span_of_bundle(qci.file(), section));
    parts.push_back({spans.back().offset, [&qci, section](Workers& workers) {
                       return replay_bundle(read_payload(qci.file(), section), workers);
                     }});
  }
  check_interleaving(std::move(spans));
  return parts;
}

}  // namespace qcodec
