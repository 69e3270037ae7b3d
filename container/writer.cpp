#include "container/writer.h"

#include <algorithm>

#include "container/checksum.h"
#include "container/packed_bytes.h"
#include "container/section.h"

namespace qcodec {

Writer::Writer(ByteStore& output) : output_(output) {
  Bytes start(kSignature.begin(), kSignature.end());
  start.push_back(version_byte(index_.version));
  output_.write(start);
}

void Writer::add_page(const CodedPage& page) {
  if (index_.tail_size != 0 || index_.rest_size != 0) {
    throw Error(ErrorKind::invalid_argument, "pages must come before the rest of the source");
  }
  std::uint64_t size = 0;
  for (const Bytes& section : page.sections) {
    output_.write(section);
    size += section.size();
  }
  require_version(page.version);
  index_.page_sizes.push_back(size);
}

void Writer::add_rest(ByteView bytes, Workers& workers, const Packing& packing) {
  packing_ = packing;
  index_.rest_size += bytes.size();
  const std::size_t batch = kMaxRestPiece * std::min(workers.threads(), 16U);
  while (!bytes.empty()) {
    const std::size_t count = std::min(bytes.size(), batch - pending_rest_.size() % batch);
    append(pending_rest_, bytes.first(count));
    bytes = bytes.subspan(count);
    if (pending_rest_.size() % batch == 0) write_rest_pieces(workers);
  }
}

void Writer::add_stored_source(const ByteSource& source) {
  kind_ = QciKind::stored;
  std::uint32_t sum = 0;
  const auto write = [&](ByteView bytes) {
    sum = checksum(bytes, sum);
    write_tail(bytes);
  };
  write(section_header(SectionType::stored_source, source.size()));
  source.stream(0, source.size(), write);
  Bytes end;
  append_little_endian(end, sum);
  write_tail(end);
}

void Writer::add_tail_section(ByteView section) {
  require_version(FormatVersion::release3);
  write_tail(section);
}

void Writer::finish(const SourceInfo& source, Workers& workers) {
  write_rest_pieces(workers);
  index_.source = source;
  const bool keeps_pels_only = source.promise == Promise::same_pels;
  index_.kind = keeps_pels_only ? QciKind::pels : kind_;
  if (source.format != 0 && keeps_pels_only) require_version(FormatVersion::release2);
  if (index_.version != FormatVersion::release1)
    output_.write_at(kSignature.size(), Bytes{version_byte(index_.version)});
  output_.write(write_index(index_));
}

void Writer::write_tail(ByteView bytes) {
  output_.write(bytes);
  index_.tail_size += bytes.size();
}

void Writer::write_rest_pieces(Workers& workers) {
  workers.in_order(
      divide_up(pending_rest_.size(), kMaxRestPiece),
      [&](std::size_t i) {
        const ByteView from = ByteView(pending_rest_).subspan(i * kMaxRestPiece);
        const ByteView piece = from.first(std::min(from.size(), kMaxRestPiece));
        return pack_bytes(piece, packing_);
      },
      [&](std::size_t /*i*/, const Bytes& packed) {
        require_version(version_of_packed(packed));
        write_tail(make_section(SectionType::rest, packed));
      });
  pending_rest_.clear();
}

}  // namespace qcodec
