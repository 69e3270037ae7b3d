#include "container/salvage.h"

#include <algorithm>
#include <map>

#include "container/blank_page.h"
#include "container/groups/decoder.h"
#include "container/index.h"
#include "container/page_header.h"
#include "container/section.h"
#include "container/stripe.h"
#include "models/raster/operations.h"

namespace qcodec {

namespace {

// Finds intact sections one after another, trying every offset where it meets damage.
class SectionScanner {
 public:
  explicit SectionScanner(const ByteSource& file) : file_(file), budget_(16 * file.size()) {}

  std::optional<Section> next() {
    for (; offset_ < file_.size(); ++offset_) {
      const ByteView start = window();
      if (start[0] < 'A' || start[0] > 'z') continue;
      const std::optional<Section> section = parse_section_header(start, offset_, file_.size());
      if (!section || !worth_checking(*section)) continue;
      if (is_intact(file_, *section)) {
        offset_ = expected_ = section->end();
        return section;
      }
      budget_ -= std::min(budget_, section->payload_size);
      if (offset_ == expected_) expected_ = section->end();
    }
    return std::nullopt;
  }

 private:
  // False headers that each claim much of the file must not make the scan quadratic.
  bool worth_checking(const Section& section) const {
    if (offset_ == expected_) return true;
    const bool wanted = section.type == SectionType::page || section.type == SectionType::stripe ||
                        section.type == SectionType::stored_source;
    return wanted && section.payload_size <= budget_ / 2;
  }

  ByteView window() {
    constexpr std::uint64_t kBufferSize = 1 << 12;
    const std::uint64_t size = std::min(file_.size() - offset_, kMaxSectionHeaderSize);
    if (offset_ + size > buffer_offset_ + buffer_.size()) {
      buffer_offset_ = offset_;
      buffer_ = file_.read(offset_, std::min(file_.size() - offset_, kBufferSize));
    }
    return ByteView(buffer_).subspan(offset_ - buffer_offset_, size);
  }

  const ByteSource& file_;
  std::uint64_t budget_;  // Bytes that may still be checksummed in vain.
  std::uint64_t offset_ = 0;
  std::uint64_t expected_ = kFirstSectionOffset;  // Where the sections so far put the next one.
  std::uint64_t buffer_offset_ = 0;
  Bytes buffer_;
};

// Whether `action` ran without meeting damage. Limits and the system's errors still throw.
template <typename Action>
bool succeeds(Action action) {
  try {
    action();
    return true;
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::damaged) throw;
    return false;
  }
}

// What lost rows are filled with: white, or opaque in an alpha plane.
int blank_sample(const PageInfo& info, int plane) {
  return plane > 0 || info.photometric == Photometric::min_is_black ? info.shape.max_sample : 0;
}

}  // namespace

struct Salvager::Findings {
  void note(const Section& section) {
    if (section.type == SectionType::stored_source && !stored) stored.emplace(file, section);
    if (section.type == SectionType::page) {
      const std::size_t number = read_page_header(read_payload(file, section)).number;
      headers.try_emplace(number, section);
      page_count = std::max(page_count, number + 1);
    }
    if (section.type == SectionType::stripe) {
      const StripeAddress address = read_stripe_address(
          file.read(section.payload_offset, std::min(section.payload_size, kMaxStripeAddressSize)));
      stripes.try_emplace(address, section);
      page_count = std::max(page_count, address.page + 1);
    }
  }

  bool recover(const StripeAddress& address, const PlaneCoding& coding, RasterSpan rows) const {
    const auto found = stripes.find(address);
    return found != stripes.end() && succeeds([&] {
             decode_stripe(read_payload(file, found->second), address, coding, rows,
                           options.target);
           });
  }

  template <typename Key>
  Bytes payload(const std::map<Key, Section>& sections, const Key& key) const {
    const auto found = sections.find(key);
    if (found == sections.end()) throw_damaged("a section is lost");
    return read_payload(file, found->second);
  }

  GroupDecoder::Pages intact_pages() const {
    return {page_count,
            [this](std::size_t page) { return read_page_header(payload(headers, page)); },
            [this](std::size_t page) { return payload(stripes, StripeAddress{page}); }};
  }

  const ByteSource& file;
  DecodingOptions options;
  std::map<std::size_t, Section> headers{};
  std::map<StripeAddress, Section> stripes{};
  std::optional<PayloadSource> stored{};
  std::size_t page_count = 0;
  bool index_intact = false;
  std::unique_ptr<GroupDecoder> groups{};
};

Salvager::Salvager(const ByteSource& file, const DecodingOptions& options)
    : findings_(std::make_unique<Findings>(Findings{file, options})) {
  SectionScanner scanner(file);
  while (const std::optional<Section> section = scanner.next()) {
    succeeds([&] { findings_->note(*section); });
  }
  findings_->index_intact =
      succeeds([&] { findings_->page_count = read_index(file, options.limits).page_sizes.size(); });
  options.limits.check_pages(findings_->page_count);
  findings_->groups = std::make_unique<GroupDecoder>(findings_->intact_pages(), options);
}

Salvager::~Salvager() = default;

std::size_t Salvager::page_count() const { return findings_->page_count; }

bool Salvager::index_intact() const { return findings_->index_intact; }

std::optional<SalvagedPage> Salvager::page(std::size_t number, Workers& workers) const {
  const auto found = findings_->headers.find(number);
  if (found == findings_->headers.end()) return std::nullopt;
  const PageHeader header = read_page_header(read_payload(findings_->file, found->second));
  SalvagedPage salvaged{blank_page(header.info, header.planes.size(), findings_->options.limits),
                        {}};

  for (int plane = 0; plane < static_cast<int>(header.planes.size()); ++plane) {
    const PlaneCoding& coding = header.planes[plane];
    const RasterSpan pels = salvaged.page.planes[plane].span();
    if (coding.uniform()) fill(pels, coding.levels[0]);
    if (plane == 0 && header.can_join_group() &&
        succeeds([&] { findings_->groups->decode(number, pels, workers.threads()); })) {
      continue;
    }
    workers.in_order(
        coding.stripe_count(pels),
        [&](int i) {
          return findings_->recover({number, plane, i}, coding, coding.stripe(pels, i));
        },
        [&](int i, bool recovered) {
          if (recovered) return;
          const RasterSpan rows = coding.stripe(pels, i);
          fill(rows, blank_sample(header.info, plane));
          const LostRows lost{plane, i * coding.stripe_rows, rows.height};
          LostRows* const last = salvaged.lost.empty() ? nullptr : &salvaged.lost.back();
          if (last && last->plane == plane && last->first + last->count == lost.first) {
            last->count += lost.count;
          } else {
            salvaged.lost.push_back(lost);
          }
        });
  }
  return salvaged;
}

const ByteSource* Salvager::stored_source() const {
  return findings_->stored ? &*findings_->stored : nullptr;
}

}  // namespace qcodec
