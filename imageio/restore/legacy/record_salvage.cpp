#include "imageio/restore/legacy/record_salvage.h"

#include <algorithm>
#include <map>
#include <optional>
#include <string_view>

#include "container/repair/succeeds.h"
#include "imageio/base/inventory.h"
#include "imageio/streams/filters/record.h"

namespace qcodec::legacy {

namespace {

std::string_view as_text(ByteView bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

// The record whose size stands at `offset`, if it lies within `rest`. This is tried at every byte,
// so it does not throw.
std::optional<Extent> record_at(ByteView rest, std::size_t offset) {
  constexpr int kLongestSize = 4;
  std::uint64_t size = 0;
  for (int i = 0; i < kLongestSize && offset < rest.size(); ++i) {
    const std::uint8_t byte = rest[offset++];
    size |= std::uint64_t{byte & 0x7FU} << 7 * i;
    if (byte >= 0x80) continue;
    const Extent record{offset, size};
    if (size == 0 || size > kMaxRecord || !record.within(rest.size())) break;
    return record;
  }
  return std::nullopt;
}

// Of the rest, as it was unpacked.
using Records = std::vector<Extent>;

Records records_from(ByteView rest, std::size_t offset) {
  Records records;
  for (auto record = record_at(rest, offset); record; record = record_at(rest, record->end()))
    records.push_back(*record);
  return records;
}

// Nothing marks where a record starts. But of the chains of records that end exactly with the rest,
// the longest is the true one, save that its first may be a chance.
Records records_after_damage(ByteView rest, std::size_t first) {
  std::map<std::size_t, std::size_t> chain_lengths = {{rest.size(), 0}};
  std::pair<std::size_t, std::size_t> longest = {rest.size(), 0};
  for (std::size_t offset = rest.size(); offset-- > first;) {
    const std::optional<Extent> record = record_at(rest, offset);
    if (!record || rest[record->offset] > kMaxLayers) continue;
    const auto next = chain_lengths.find(record->end());
    if (next == chain_lengths.end()) continue;
    const std::size_t length = chain_lengths[offset] = next->second + 1;
    if (length > longest.second) longest = {offset, length};
  }
  Records records = records_from(rest, longest.first);
  if (!records.empty()) records.erase(records.begin());
  return records;
}

class RecordPlacer {
 public:
  RecordPlacer(ByteView rest, const std::vector<LostBytes>& lost, const std::vector<Extent>& scans,
               Patchwork& source)
      : rest_(rest), lost_(lost), source_(source) {
    for (const Extent& scan : scans) {
      ends_by_start_[scan.offset] = scan.end();
      starts_by_end_[scan.end()] = scan.offset;
    }
  }

  void place_forwards(const Records& records) {
    std::uint64_t position = 0;
    for (std::size_t i = 0; i < records.size(); ++i) {
      if (const auto scan = ends_by_start_.find(position); scan != ends_by_start_.end()) {
        position = scan->second;
      } else if (i > 0 && had_scan_between(records[i - 1], records[i])) {
        return;
      }
      const std::optional<Bytes> stretch = stretch_of(records[i]);
      if (!stretch) return;
      source_.place(position, *stretch, touches_damage(records[i]));
      position += stretch->size();
    }
  }

  void place_backwards(const Records& records, std::uint64_t position) {
    for (std::size_t i = records.size(); i-- > 0;) {
      if (const auto scan = starts_by_end_.find(position); scan != starts_by_end_.end()) {
        position = scan->second;
      } else if (i + 1 < records.size() && had_scan_between(records[i], records[i + 1])) {
        return;
      }
      const std::optional<Bytes> stretch = stretch_of(records[i]);
      if (!stretch || stretch->size() > position) return;
      position -= stretch->size();
      source_.place(position, *stretch, touches_damage(records[i]));
    }
  }

 private:
  ByteView bytes_of(Extent record) const { return rest_.subspan(record.offset, record.size); }

  std::optional<Bytes> stretch_of(Extent record) const {
    std::optional<Bytes> stretch;
    survives([&] { stretch = replay_record(bytes_of(record)); });
    return stretch;
  }

  bool touches_damage(Extent record) const {
    return std::ranges::any_of(lost_, [&](const LostBytes& loss) {
      return loss.first < record.end() && record.offset < loss.first + loss.count;
    });
  }

  // Any other stream that starts a record is a record by itself, without the keyword after it.
  bool had_scan_between(Extent before, Extent after) const {
    const std::string_view head = as_text(bytes_of(before));
    const std::string_view tail = as_text(bytes_of(after));
    const bool opens_stream =
        head.ends_with("stream\n") || head.ends_with("stream\r\n") || head.ends_with("stream\r");
    return opens_stream && tail.front() == 0 && tail.find("endstream") != std::string_view::npos;
  }

  ByteView rest_;
  const std::vector<LostBytes>& lost_;
  Patchwork& source_;
  std::map<std::uint64_t, std::uint64_t> ends_by_start_;
  std::map<std::uint64_t, std::uint64_t> starts_by_end_;
};

}  // namespace

bool has_records(const Salvager& salvager) {
  constexpr std::uint64_t kLongestStart = 1 << 12;
  bool found = false;
  survives([&] {
    const SalvagedBytes rest = salvager.bytes();
    const Bytes start = rest.bytes->read(0, std::min(rest.bytes->size(), kLongestStart));
    const std::optional<Extent> inventory = record_at(start, 0);
    if (!inventory) return;
    read_inventory(ByteView(start).subspan(inventory->offset, inventory->size));
    found = as_text(start).find("%PDF-", inventory->end()) != std::string_view::npos;
  });
  return found;
}

void place_records(const Salvager& salvager, const std::vector<Extent>& scans, Patchwork& source) {
  const SalvagedBytes salvaged = salvager.bytes();
  salvager.options().limits.check_page_bytes(salvaged.bytes->size());
  const Bytes rest = salvaged.bytes->read(0, salvaged.bytes->size());
  const std::vector<LostBytes>& lost = salvaged.lost;
  RecordPlacer placer(rest, lost, scans, source);

  const auto hole = std::ranges::find(lost, false, &LostBytes::unverified);
  Records records =
      records_from(ByteView(rest).first(hole == lost.end() ? rest.size() : hole->first), 0);
  if (!records.empty()) records.erase(records.begin());  // The inventory.
  placer.place_forwards(records);

  if (!salvager.index()) return;
  if (!lost.empty()) records = records_after_damage(rest, lost.back().first + lost.back().count);
  placer.place_backwards(records, salvager.index()->source.size);
}

}  // namespace qcodec::legacy
