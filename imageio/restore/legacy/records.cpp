#include "imageio/restore/legacy/records.h"

#include <algorithm>

#include "imageio/base/recipe.h"
#include "imageio/streams/filters/record.h"

namespace qcodec::legacy {

RecordRest::RecordRest(const ByteSource& records)
    : input_(records, {0, records.size()}), inventory_(read_inventory(next_record())) {}

Bytes RecordRest::next_record() {
  constexpr std::size_t kLongestNumber = 10;
  Bytes number;
  while (!is_exhausted() && (number.empty() || number.back() >= 0x80) &&
         number.size() < kLongestNumber) {
    number.push_back(input_.take(1)[0]);
  }
  const std::uint64_t size = next_number(FieldReader(number), "a record's size");
  if (size > kMaxRecord || size > input_.size() - input_.position())
    throw_damaged("a record is too long");
  Bytes record(size);
  input_.read(record);
  return record;
}

void RecordRest::read_ahead(Workers& workers) {
  constexpr std::size_t kBatchBytes = 1 << 20;
  const std::size_t most_records = std::size_t{8} * workers.threads();
  std::vector<Bytes> records;
  for (std::size_t bytes = 0;
       !is_exhausted() && bytes < kBatchBytes && records.size() < most_records;) {
    bytes += records.emplace_back(next_record()).size();
  }
  workers.in_order(
      records.size(), [&](std::size_t i) { return replay_record(records[i]); },
      [&](std::size_t /*i*/, Bytes bytes) {
        if (!bytes.empty()) ready_.push_back(std::move(bytes));
      });
}

void RecordRest::copy(std::uint64_t count, ByteSink& sink, Workers& workers) {
  while (count > 0) {
    while (ready_.empty()) {
      if (is_exhausted()) throw_misfit();
      read_ahead(workers);
    }
    const ByteView left = ByteView(ready_.front()).subspan(taken_);
    const std::size_t size = std::min<std::uint64_t>(count, left.size());
    sink.write(left.first(size));
    count -= size;
    taken_ = size < left.size() ? taken_ + size : 0;
    if (taken_ == 0) ready_.pop_front();
  }
}

void RecordRest::finish() {
  if (!ready_.empty()) throw_misfit();
  while (!is_exhausted()) {
    if (!replay_record(next_record()).empty()) throw_misfit();
  }
}

}  // namespace qcodec::legacy
