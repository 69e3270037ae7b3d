#include "imageio/pdf/stream.h"

#include <span>

namespace qcodec::pdf {

namespace {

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
void take_filters(std::span<const plugin::FilterEntry>& entries, std::vector<Filter>& filters) {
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

std::string_view heading_of(const plugin::ImageEntry& image,
                            std::span<const plugin::FilterEntry> entries) {
  if (!entries.empty() && is_named(entries[0], "/DCTDecode", "/DCT")) return "JPEG images";
  if (!entries.empty() && is_named(entries[0], "/JPXDecode")) return "JPEG 2000 images";
  return image.components > 1 ? "colour images" : kIrregularImages;
}

}  // namespace

FoundStream understand(const plugin::StreamEntry& entry, std::uint64_t origin) {
  Stream stream{{origin + entry.offset, entry.size}, {}};
  std::span entries(entry.filters, entry.filter_count);
  take_filters(entries, stream.filters);
  if (const plugin::InlineEntry* const image = entry.within) {
    if (!entries.empty() || stream.filters.size() == kMaxLayers) return {stream};
    if (stream.filters.empty()) {
      stream.extent = {stream.extent.offset + image->offset, image->size};
    } else {
      stream.filters.push_back({.kind = FilterKind::excerpt, .part = {image->offset, image->size}});
    }
    entries = {image->filters, image->filter_count};
    take_filters(entries, stream.filters);
  }
  stream.holds_jpeg = entries.size() == 1 && is_named(entries[0], "/DCTDecode", "/DCT");
  if (entry.image == nullptr) return {stream};

  stream.content = heading_of(*entry.image, entries);
  const std::optional<Compression> compression = compression_of(entries);
  std::optional<Scan> scan =
      compression ? describe_scan(*entry.image, *compression, entries.data()) : std::nullopt;
  if (scan) {
    scan->extent = stream.extent;
    scan->filters = stream.filters;
  }
  return {std::move(stream), std::move(scan)};
}

}  // namespace qcodec::pdf
