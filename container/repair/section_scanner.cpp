#include "container/repair/section_scanner.h"

#include <algorithm>

namespace qcodec {

namespace {

bool is_worth_finding(SectionType type) {
  return type == SectionType::page || type == SectionType::stripe || type == SectionType::rest ||
         type == SectionType::index || type == SectionType::recipe || Section{type}.is_placed();
}

}  // namespace

std::optional<FoundSection> SectionScanner::next() {
  const std::optional<Section> declared = section_at(file_, expected_, UINT64_MAX);
  if (declared && declared->has_letter()) {
    const bool intact = declared->end() <= file_.size() && is_intact(file_, *declared);
    if (!intact) budget_ -= std::min({budget_, declared->payload_size, file_.size()});
    // A damaged section may lie about its size. But a stored source may be a .qci itself, whose
    // sections must not be taken for this file's.
    const bool trusted = intact || declared->type == SectionType::stored_source || budget_ == 0;
    expected_ = declared->end();
    search_from_ = trusted ? expected_ : declared->payload_offset;
    return FoundSection{*declared, intact, false};
  }
  const std::optional<Section> found = search();
  if (!found) return std::nullopt;
  expected_ = search_from_ = found->end();
  return FoundSection{*found, true, true};
}

// Bytes of any kind hold false headers, but seldom two in a row. So a lone one must not use up the
// budget of those that are followed by another.
bool SectionScanner::passes_check(const Section& section) {
  const bool followed = section_at(file_, section.end(), UINT64_MAX).has_value();
  std::uint64_t& budget = followed || section.type == SectionType::index ? budget_ : lone_budget_;
  if (section.payload_size > budget / 2) return false;
  if (is_intact(file_, section)) return true;
  budget -= section.payload_size;
  return false;
}

std::optional<Section> SectionScanner::search() {
  constexpr std::uint64_t kStep = 1 << 12;
  for (std::uint64_t start = search_from_; start < file_.size(); start += kStep) {
    const Bytes bytes =
        file_.read(start, std::min(file_.size() - start, kStep + kMaxSectionHeaderSize));
    for (std::size_t i = 0; i < std::min<std::size_t>(kStep, bytes.size()); ++i) {
      if (!is_worth_finding(SectionType{bytes[i]})) continue;
      const ByteView header = ByteView(bytes).subspan(
          i, std::min<std::size_t>(bytes.size() - i, kMaxSectionHeaderSize));
      const std::optional<Section> section = parse_section_header(header, start + i, file_.size());
      if (section && passes_check(*section)) return section;
    }
  }
  return std::nullopt;
}

}  // namespace qcodec
