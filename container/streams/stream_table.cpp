#include "container/streams/stream_table.h"

#include <algorithm>

#include "container/streams/primed_bytes.h"

namespace qcodec {

void StreamTable::add(const Section& section) {
  Entry* entry = nullptr;
  if (section.type == SectionType::stream) {
    const Bytes payload = read_payload(file_, section);
    FieldReader fields(payload);
    StreamHeader header;
    transfer_stream_header(fields, header);
    if (header.info.offsets.empty()) throw_damaged("a stream has no place");
    entry = &entries_[header.number];
    if (!entry->header) {
      entry->header = section;
      entry->info = std::move(header.info);
    }
  } else {
    const Bytes start = file_.read(
        section.payload_offset, std::min<std::uint64_t>(section.payload_size, kMaxPartAddressSize));
    FieldReader fields(start);
    PartAddress address;
    transfer_part_address(fields, address);
    entry = &entries_[address.stream];
    if (!entry->parts.emplace(address.part, section).second)
      throw_damaged("a stream has a part twice");
  }
  entry->coded_bytes += section.end() - section.offset;
}

void StreamTable::check_whole() const {
  std::size_t expected = 0;
  for (const auto& [number, stream] : entries_) {
    if (number != expected++ || !stream.header || stream.parts.size() != stream.info.parts) {
      throw_damaged("the streams do not match their headers");
    }
  }
}

std::vector<StreamSummary> StreamTable::list() const {
  std::vector<StreamSummary> streams;
  for (const auto& [number, stream] : entries_) {
    if (stream.header) streams.push_back({number, stream.info, stream.coded_bytes});
  }
  return streams;
}

const StreamTable::Entry& StreamTable::entry(std::size_t stream) const {
  const auto found = entries_.find(stream);
  if (found == entries_.end() || !found->second.header) throw_damaged("a stream's header is lost");
  return found->second;
}

Bytes StreamTable::description(std::size_t stream) const {
  const StreamInfo& info = entry(stream).info;
  options_.limits.check_page_bytes(info.pels * info.samples);
  return unpack_description(stream, true);
}

Bytes StreamTable::unpack_description(std::size_t stream, bool may_lean) const {
  const Bytes payload = read_payload(file_, *entry(stream).header);
  FieldReader fields(payload);
  StreamHeader header;
  transfer_stream_header(fields, header);
  if (header.leans_back == 0) return unpack_primed(fields.rest(), {}, options_.limits);
  if (!may_lean) throw_damaged("a stream leans on one that leans on another");
  return unpack_primed(fields.rest(), unpack_description(stream - header.leans_back, false),
                       options_.limits);
}

Bytes StreamTable::part(std::size_t stream, std::size_t number) const {
  const auto& parts = entry(stream).parts;
  const auto found = parts.find(number);
  if (found == parts.end()) throw_damaged("a part of a stream is lost");
  const Bytes payload = read_payload(file_, found->second);
  FieldReader fields(payload);
  PartAddress address;
  transfer_part_address(fields, address);
  return {fields.rest().begin(), fields.rest().end()};
}

}  // namespace qcodec
