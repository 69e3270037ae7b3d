#include "imageio/pdf/scan.h"

#include <algorithm>

#include "imageio/base/recipe.h"
#include "imageio/base/uncodable.h"
#include "imageio/streams/filters/filtered_recipe.h"
#include "imageio/streams/import_strips.h"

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

void add_notices(const Scan& scan, Page& page) {
  if (scan.lacks_palette)
    page.notices.emplace_back("the palette's colours are not known, so its indices show as grays");
}

ImportedPage import_wrapped(const ByteSource& file, const Scan& scan, const Limits& limits,
                            ImportOptions options) {
  Unwrapped stream = unwrap_scan(file, scan, limits, Wanted::corrections);
  const PlacedBytes strip(scan.extent.offset, stream.data);
  ImportedPage result =
      import_strips(strip, {scan.info, scan.layout, {strip.extent()}}, limits, options);
  stream.cut_data(total_size(result.replaced));
  if (stream.overhead() > stream.layers[0].size) throw Unreplayable();
  result.recipe = write_filtered_recipe(stream.layers, result.recipe);
  result.replaced = {{scan.extent.offset, stream.layers[0].size}};
  return result;
}

}  // namespace

Unwrapped unwrap_scan(const ByteSource& file, const Scan& scan, const Limits& limits,
                      Wanted wanted) {
  const std::uint64_t max_size = check_size(scan, limits);
  if (scan.extent.size > limits.max_recipe_bytes())
    throw Uncodable(over_memory("a stream has " + std::to_string(scan.extent.size) + " bytes"));
  return unwrap(file.read(scan.extent.offset, scan.extent.size), scan.filters, max_size, wanted);
}

Page read_scan(const ByteSource& file, const Scan& scan, const Limits& limits) {
  const Bytes data = unwrap_scan(file, scan, limits, Wanted::data).data;
  const PlacedBytes strip(scan.extent.offset, data);
  Page page = read_strips(strip, {scan.info, scan.layout, {strip.extent()}}, limits);
  add_notices(scan, page);
  return page;
}

ImportedPage import_scan(const ByteSource& file, const Scan& scan, const Limits& limits,
                         ImportOptions options) {
  check_size(scan, limits);
  ImportedPage result =
      scan.filters.empty()
          ? import_strips(file, {scan.info, scan.layout, {scan.extent}}, limits, options)
          : import_wrapped(file, scan, limits, options);
  add_notices(scan, result.page);
  result.only_if_smaller = !options.insist;
  return result;
}

}  // namespace qcodec::pdf
