#include "imageio/pdf/survey.h"

#include <algorithm>
#include <exception>
#include <optional>
#include <span>

#include "imageio/base/printable.h"
#include "imageio/base/uncodable.h"
#include "imageio/pdf/format.h"
#include "imageio/streams/jbig2/segments.h"

namespace qcodec::pdf {

namespace {

constexpr std::string_view kIrregularImages = "irregular images";

plugin::Bounds bounds_for(std::uint64_t file_size, const Limits& limits) {
  constexpr std::uint64_t kLeastBytes = 4 << 20;
  constexpr std::uint64_t kMostBytes = 64 << 20;
  constexpr std::uint64_t kExpansion = 32;  // Structure and page descriptions stay far below this.
  const std::uint64_t total = kLeastBytes + kExpansion * file_size;
  return {.objects = 2'000'000,
          .stream_bytes = std::min({total, kMostBytes, limits.max_recipe_bytes()}),
          .total_bytes = total,
          .depth = 64};
}

bool is_named(const plugin::FilterEntry& filter, std::string_view name,
              std::string_view brief = {}) {
  return filter.name == name || (!brief.empty() && filter.name == brief);
}

std::optional<FilterKind> kind_of(const plugin::FilterEntry& filter) {
  if (is_named(filter, "/FlateDecode", "/Fl")) return FilterKind::flate;
  if (is_named(filter, "/ASCII85Decode", "/A85")) return FilterKind::ascii85;
  if (is_named(filter, "/ASCIIHexDecode", "/AHx")) return FilterKind::ascii_hex;
  if (is_named(filter, "/RunLengthDecode", "/RL")) return FilterKind::run_length;
  if (is_named(filter, "/LZWDecode", "/LZW"))
    return filter.early_change ? FilterKind::lzw : FilterKind::late_lzw;
  return std::nullopt;
}

std::optional<Filter> predictor_of(const plugin::FilterEntry& filter) {
  constexpr int kTiff = 2;
  constexpr int kFirstPng = 10;
  const bool is_sound = (filter.predictor == kTiff || filter.predictor >= kFirstPng) &&
                        filter.colours >= 1 && filter.colours <= Filter::kMaxColours &&
                        filter.columns >= 1 && filter.columns <= Filter::kMaxColumns &&
                        is_sample_size(filter.bits);
  if (!is_sound) return std::nullopt;
  return Filter{filter.predictor == kTiff ? FilterKind::tiff_predictor : FilterKind::png_predictor,
                static_cast<int>(filter.colours), static_cast<int>(filter.bits),
                static_cast<int>(filter.columns)};
}

// Takes from the front of `entries` those that turn bytes into bytes.
std::vector<Filter> take_filters(std::span<const plugin::FilterEntry>& entries) {
  std::vector<Filter> filters;
  for (; !entries.empty() && filters.size() + 2 <= kMaxLayers; entries = entries.subspan(1)) {
    const std::optional<FilterKind> kind = kind_of(entries[0]);
    if (!kind) break;
    filters.push_back({*kind});
    const bool heeds_predictor =
        kind == FilterKind::flate || kind == FilterKind::lzw || kind == FilterKind::late_lzw;
    if (!heeds_predictor || entries[0].predictor <= 1) continue;
    const std::optional<Filter> predictor = predictor_of(entries[0]);
    if (!predictor) break;
    filters.push_back(*predictor);
  }
  return filters;
}

// What the filters that are left make of an image's bytes, if it is one of our compressions.
std::optional<Compression> compression_of(std::span<const plugin::FilterEntry> entries) {
  if (entries.empty()) return Compression::none;
  if (entries.size() > 1) return std::nullopt;
  if (is_named(entries[0], "/JBIG2Decode")) return Compression::jbig2;
  if (!is_named(entries[0], "/CCITTFaxDecode", "/CCF")) return std::nullopt;
  if (entries[0].k < 0) return Compression::g4;
  return entries[0].k == 0 ? Compression::g3_1d : Compression::g3_2d;
}

std::string_view why_no_scan(const plugin::ImageEntry& image,
                             std::span<const plugin::FilterEntry> entries) {
  if (!entries.empty() && is_named(entries[0], "/DCTDecode", "/DCT")) return "JPEG images";
  if (!entries.empty() && is_named(entries[0], "/JPXDecode")) return "JPEG 2000 images";
  return image.colour_space == plugin::ColourSpace::colour ? "colour images" : kIrregularImages;
}

std::string notice_of(plugin::Finding finding, const std::string& detail) {
  switch (finding) {
    case plugin::Finding::encrypted:
      return "the PDF is encrypted, so it is carried as bytes";
    case plugin::Finding::damaged:
      return "the PDF is damaged (" + detail + "), so scans may have been missed";
    case plugin::Finding::unreadable:
      return "the PDF cannot be parsed (" + detail + "); what was not read is carried as bytes";
    default:
      return "the PDF exceeds a limit (" + detail + "); what was not read is carried as bytes";
  }
}

class Collector {
 public:
  Collector(const ByteSource& file, const Limits& limits)
      : file_(file), limits_(limits), start_(header_offset(read_start(file))) {}

  Survey run() {
    const std::uint64_t size = file_.size() - start_;
    const plugin::Survey request = {this,
                                    size,
                                    bounds_for(size, limits_),
                                    &call<&Collector::read>,
                                    &call<&Collector::take>,
                                    &call<&Collector::report>};
    plugin_functions<plugin::Functions>().survey(&request);
    if (failure_) std::rethrow_exception(failure_);
    if (survey_.scans.empty() && survey_.notices.empty())
      survey_.notices.emplace_back("the PDF has no bilevel or gray images that can be coded");
    return std::move(survey_);
  }

 private:
  // No exception may pass through the plug-in.
  template <auto kMethod, typename... Arguments>
  static bool call(void* context, Arguments... arguments) {
    auto& self = *static_cast<Collector*>(context);
    try {
      if (!self.failure_) (self.*kMethod)(arguments...);
    } catch (...) {
      self.failure_ = std::current_exception();
    }
    return !self.failure_;
  }

  void read(std::uint64_t offset, void* destination, std::size_t size) {
    file_.read(start_ + offset, {static_cast<std::uint8_t*>(destination), size});
  }

  void report(plugin::Finding finding, const char* detail) {
    constexpr std::size_t kLongestDetail = 100;
    survey_.notices.push_back(
        notice_of(finding, printable(std::string_view(detail).substr(0, kLongestDetail))));
    if (finding == plugin::Finding::encrypted) survey_.remainder = "encrypted";
    if (finding == plugin::Finding::unreadable) survey_.remainder = "not parsed";
    if (finding != plugin::Finding::damaged) note_beside_scans("parts that were not read");
  }

  void note_beside_scans(std::string_view what) {
    if (survey_.beside_scans.empty()) survey_.beside_scans = what;
  }

  void take(const plugin::StreamEntry* entry) {
    std::span entries(entry->filters, entry->filter_count);
    Stream stream{{start_ + entry->offset, entry->size}, take_filters(entries)};
    stream.holds_jpeg = entries.size() == 1 && is_named(entries[0], "/DCTDecode", "/DCT");
    if (!is_free(stream.extent)) {
      if (entry->image != nullptr) note_beside_scans(kIrregularImages);
      return;
    }
    if (entry->image != nullptr) stream.content = add_image(stream, *entry->image, entries);
    survey_.streams.emplace(stream.extent.offset, std::move(stream));
  }

  bool is_free(Extent extent) const {
    if (extent.offset == 0 || extent.size == 0 || !extent.within(file_.size())) return false;
    const auto next = survey_.streams.lower_bound(extent.end());
    return next == survey_.streams.begin() || std::prev(next)->second.extent.end() <= extent.offset;
  }

  // Returns what it is, should it be carried.
  std::string_view add_image(const Stream& stream, const plugin::ImageEntry& image,
                             std::span<const plugin::FilterEntry> entries) {
    std::string_view obstacle = why_no_scan(image, entries);
    const std::optional<Compression> compression = compression_of(entries);
    if (auto scan =
            compression ? describe_scan(image, *compression, entries.data()) : std::nullopt) {
      scan->extent = stream.extent;
      scan->filters = stream.filters;
      if (compression != Compression::jbig2 || !has_symbols(*scan)) {
        limits_.check_pages(survey_.scans.size() + 1);
        survey_.scans.push_back(std::move(*scan));
        return "scans that were not coded";
      }
      obstacle = "JBIG2 symbols";
    }
    note_beside_scans(obstacle);
    return obstacle;
  }

  // A stream that is broken counts as a scan, so that its fault is told when it is read. So does
  // one that an outline has blanked, or the scans after it would change their numbers.
  bool has_symbols(const Scan& scan) const {
    try {
      const Bytes code = unwrap_scan(file_, scan, limits_, Wanted::data).data;
      const std::vector<jbig2::Segment> segments = jbig2::read_segments(code);
      const auto page =
          std::ranges::find(segments, jbig2::SegmentType::page_information, &jbig2::Segment::type);
      return std::ranges::any_of(page, segments.end(), &jbig2::Segment::is_other_region);
    } catch (const Uncodable&) {
      return false;
    }
  }

  const ByteSource& file_;
  const Limits& limits_;
  std::uint64_t start_;  // The PDF's own offsets count from its header.
  Survey survey_;
  std::exception_ptr failure_;
};

}  // namespace

Survey survey(const ByteSource& file, const Limits& limits) {
  return Collector(file, limits).run();
}

}  // namespace qcodec::pdf
