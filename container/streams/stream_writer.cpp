#include "container/streams/stream_writer.h"

#include <algorithm>
#include <utility>

#include "container/section.h"
#include "container/streams/primed_bytes.h"

namespace qcodec {

void StreamWriter::begin_stream(const StreamInfo& info, ByteView description) {
  constexpr std::size_t kMostBases = 4;
  constexpr std::size_t kLongestBase = 1 << 21;
  constexpr std::uint64_t kSpareShare = 1000;  // Of a stream's size, what a spare header may cost.

  StreamHeader header{count_++, info};
  Bytes packed = pack_primed(description, {}, best_);
  // A small gain is passed over: this one may be the first of a new kind, and serve those to come.
  std::size_t to_beat = packed.size() - packed.size() / 3;
  auto chosen = bases_.end();
  for (auto base = bases_.begin(); base != bases_.end(); ++base) {
    Bytes leaning = pack_primed(description, base->description, best_);
    if (leaning.size() >= to_beat) continue;
    to_beat = leaning.size();
    packed = std::move(leaning);
    chosen = base;
  }
  if (chosen != bases_.end()) header.leans_back = header.number - chosen->number;

  FieldWriter fields;
  transfer_stream_header(fields, header);
  Bytes section = make_section(SectionType::stream, fields.take(), packed);
  write_(section);
  parts_ = 0;

  // Without the extent of each page's stream, the directories of a TIFF cannot be put in place.
  const bool is_among_pages = info.page > 0 && header.number > 0;
  const bool is_cheap = info.parts > 1 && section.size() <= info.size / kSpareShare;
  if (header.number == 0 && info.page > 0) first_page_ = section;
  if (is_among_pages && !first_page_.empty()) spares_[0] = std::exchange(first_page_, {});
  if (is_among_pages || is_cheap) spares_[header.number] = section;
  if (chosen != bases_.end()) {
    spares_.try_emplace(chosen->number, chosen->section);
    std::rotate(bases_.begin(), chosen, chosen + 1);
  } else if (description.size() <= kLongestBase) {
    bases_.push_front(
        {header.number, {description.begin(), description.end()}, std::move(section)});
    if (bases_.size() > kMostBases) bases_.pop_back();
  }
}

void StreamWriter::add_part(ByteView part) {
  FieldWriter fields;
  transfer_part_address(fields, {count_ - 1, parts_++});
  write_(make_section(SectionType::stream_part, fields.take(), part));
}

void StreamWriter::finish() {
  for (const auto& [number, section] : spares_) write_(section);
}

}  // namespace qcodec
