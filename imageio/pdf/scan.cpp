#include "imageio/pdf/scan.h"

#include <algorithm>

#include "container/blank_page.h"
#include "imageio/base/recipe.h"
#include "imageio/base/uncodable.h"
#include "imageio/streams/filters/filtered_recipe.h"
#include "imageio/streams/import_strips.h"
#include "imageio/streams/jbig2/segments.h"

namespace qcodec::pdf {

namespace {

// What lay under a stream's filters, as if it stood in the file where the stream does.
class PlacedBytes final : public ByteSource {
 public:
  PlacedBytes(std::uint64_t offset, ByteView bytes) : offset_(offset), bytes_(bytes) {}

  std::uint64_t size() const override { return offset_ + bytes_.size(); }
  Extent extent() const { return {offset_, bytes_.size()}; }

 private:
  void read_checked(std::uint64_t offset, ByteSpan destination) const override {
    bytes_.read(offset - offset_, destination);
  }

  std::uint64_t offset_;
  MemorySource bytes_;
};

// Returns the most that any of the scan's filters may give.
std::uint64_t check_size(const Scan& scan, const Limits& limits) {
  constexpr std::uint64_t kWorstExpansion = 16;  // Of a fax's code, as text.
  constexpr std::uint64_t kSlack = 1 << 16;
  const std::uint64_t raw_size = StripGrid(scan.layout, scan.info.shape).raw_size();
  try {
    limits.check_page_bytes(std::max<std::uint64_t>(raw_size, scan.info.shape.bytes()));
  } catch (const Error& error) {
    throw Uncodable(error);
  }
  const std::uint64_t most = limits.max_recipe_bytes();
  return raw_size > most / kWorstExpansion ? most
                                           : std::min(most, kWorstExpansion * raw_size + kSlack);
}

Unwrapped unwrap_scan(const ByteSource& file, const Scan& scan, const Limits& limits,
                      Wanted wanted) {
  const std::uint64_t max_size = check_size(scan, limits);
  if (scan.extent.size > limits.max_recipe_bytes())
    throw Uncodable(over_memory("a stream has " + std::to_string(scan.extent.size) + " bytes"));
  return unwrap(file.read(scan.extent.offset, scan.extent.size), scan.filters, max_size, wanted);
}

// How many bytes the rows lack, if they are not compressed and most of them are there.
std::uint64_t shortfall(const Scan& scan, std::uint64_t size) {
  const std::uint64_t whole = StripGrid(scan.layout, scan.info.shape).raw_size();
  const bool is_short = scan.layout.compression == Compression::none && size < whole;
  return is_short && size >= whole / 2 ? whole - size : 0;
}

// Readers put up with an image that ends early. It is made whole with white, under a layer that
// cuts that off again. Returns the number of rows that were short.
std::uint32_t complete_rows(const Scan& scan, Unwrapped& stream) {
  const std::uint64_t missing = shortfall(scan, stream.data.size());
  if (missing == 0 || stream.layers.size() == kMaxLayers) return 0;
  const RasterShape& shape = scan.info.shape;
  const int white = white_sample(scan.info, 0);
  stream.layers.push_back({{FilterKind::excerpt}, {}, {}, stream.data.size()});
  stream.data.insert(stream.data.end(), missing,
                     shape.wide() ? white : white * (0xFF / shape.max_sample));
  return divide_up<std::uint64_t>(missing, scan.layout.samples.row_bytes(shape.width));
}

void add_notices(const Scan& scan, Page& page) {
  if (scan.lacks_palette)
    page.notices.emplace_back("the palette's colours are not known, so its indices show as grays");
}

ImportedPage import_wrapped(const ByteSource& file, const Scan& scan, const Limits& limits,
                            ImportOptions options) {
  Unwrapped stream = unwrap_scan(file, scan, limits, Wanted::corrections);
  const std::uint32_t short_rows = complete_rows(scan, stream);
  const PlacedBytes strip(scan.extent.offset, stream.data);
  ImportedPage result =
      import_strips(strip, {scan.info, scan.layout, {strip.extent()}}, limits, options);
  stream.cut_data(total_size(result.replaced));
  if (stream.overhead() > stream.layers[0].size) throw Unreplayable();
  result.page.info.bad_rows += short_rows;
  for (const Layer& layer : stream.layers)
    result.version = std::max(result.version, version_of(layer.filter.kind));
  result.recipe = write_filtered_recipe(stream.layers, result.recipe);
  result.replaced = {{scan.extent.offset, stream.layers[0].size}};
  return result;
}

}  // namespace

// A stream that is broken counts as a scan, so that its fault is told when it is read. So does one
// that an outline has blanked, or the scans after it would change their numbers.
bool has_symbols(const ByteSource& file, const Scan& scan, const Limits& limits) {
  if (scan.layout.compression != Compression::jbig2) return false;
  try {
    const Bytes code = unwrap_scan(file, scan, limits, Wanted::data).data;
    const std::vector<jbig2::Segment> segments = jbig2::read_segments(code);
    const auto page =
        std::ranges::find(segments, jbig2::SegmentType::page_information, &jbig2::Segment::type);
    return std::ranges::any_of(page, segments.end(), &jbig2::Segment::is_other_region);
  } catch (const Uncodable&) {
    return false;
  }
}

Page read_scan(const ByteSource& file, const Scan& scan, const Limits& limits) {
  Unwrapped stream = unwrap_scan(file, scan, limits, Wanted::data);
  const std::uint32_t short_rows = complete_rows(scan, stream);
  const PlacedBytes strip(scan.extent.offset, stream.data);
  Page page = read_strips(strip, {scan.info, scan.layout, {strip.extent()}}, limits);
  page.info.bad_rows += short_rows;
  add_notices(scan, page);
  return page;
}

ImportedPage import_scan(const ByteSource& file, const Scan& scan, const Limits& limits,
                         ImportOptions options) {
  check_size(scan, limits);
  ImportedPage result =
      scan.filters.empty() && shortfall(scan, scan.extent.size) == 0
          ? import_strips(file, {scan.info, scan.layout, {scan.extent}}, limits, options)
          : import_wrapped(file, scan, limits, options);
  add_notices(scan, result.page);
  result.only_if_smaller = !options.insist;
  return result;
}

}  // namespace qcodec::pdf
