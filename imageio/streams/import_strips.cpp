#include "imageio/streams/import_strips.h"

#include <algorithm>

#include "imageio/base/uncodable.h"
#include "imageio/streams/corrections.h"
#include "imageio/streams/fax/whole_page.h"
#include "imageio/streams/read_ahead.h"
#include "imageio/streams/strip_recipe.h"

namespace qcodec {

namespace {

// Counts how far what is written agrees with an extent of the file.
class PrefixMatcher final : public ByteSink {
 public:
  PrefixMatcher(const ByteSource& file, Extent extent) : source_(file, extent) {}

  std::uint64_t matched() const { return matched_; }

  void write(ByteView bytes) override {
    while (agreeing_ && !bytes.empty()) {
      const ByteView piece = source_.take(bytes.size());
      const std::size_t same = common_prefix(piece, bytes);
      matched_ += same;
      agreeing_ = !piece.empty() && same == piece.size();
      bytes = bytes.subspan(piece.size());
    }
  }

 private:
  PieceReader source_;
  std::uint64_t matched_ = 0;
  bool agreeing_ = true;
};

struct DecodedPage {
  Page page;
  std::vector<ReadStrip> strips{};
  std::optional<ChangeRows> changes{};
};

void count_bad_rows(const StripGrid& grid, DecodedPage& decoded) {
  std::uint64_t bad_rows = 0;
  std::string fault;
  for (const ReadStrip& strip : decoded.strips) {
    bad_rows += strip.trace.bad_rows;
    if (fault.empty()) fault = strip.fault;
  }
  // Tiles side by side, and the planes of a pel, each count their own rows.
  bad_rows = divide_up(bad_rows, grid.strips_per_row());
  const std::uint64_t height = decoded.page.info.shape.height;
  if (bad_rows >= height)
    throw Uncodable(fault.empty() ? "bad data in every row" : fault, ErrorKind::damaged);
  decoded.page.info.bad_rows = bad_rows;
  if (!fault.empty()) decoded.page.notices.push_back(fault);
}

bool has_absent_strips(const SourcePage& source) {
  return std::ranges::count(source.strips, 0U, &Extent::offset) > 0;
}

DecodedPage decode_strips(const ByteSource& file, const SourcePage& source, const Limits& limits,
                          bool rows_only) {
  const StripGrid grid(source.layout, source.info.shape);
  limits.check_page_bytes(grid.raw_size());
  DecodedPage decoded{page_to_unpack(source.info, limits)};
  // Red alone would otherwise pass for gray.
  if (source.layout.planar && source.info.channels.space == ColourSpace::rgb &&
      has_absent_strips(source))
    make_rgb(decoded.page);
  const ReadAhead ahead(file);
  std::uint64_t corrections = 0;  // They hold whatever a Deflate strip has beyond its rows.
  for (std::size_t i = 0; i < source.strips.size(); ++i) {
    ReadStrip& strip = decoded.strips.emplace_back();
    if (source.strips[i].offset > 0)
      strip = grid.read(ahead, source.strips[i], i, decoded.page, rows_only);
    corrections += strip.trace.corrections.size();
    if (!rows_only && corrections > limits.max_recipe_bytes()) throw Unreplayable();
  }
  count_bad_rows(grid, decoded);
  if (rows_only || !decoded.page.is_colour()) drop_opaque_alpha(decoded.page);
  limits.check_page(source.info.shape, decoded.page.planes.size());
  return decoded;
}

bool can_read_changes(const SourcePage& source, const Limits& limits) {
  return !has_absent_strips(source) &&
         fax::suits_changes(source.layout, source.info, total_size(source.strips), limits);
}

// A fax decoder is certain of its corrections, so no pels are needed to try them.
DecodedPage decode_changes(const ByteSource& file, const SourcePage& source) {
  const RasterShape& shape = source.info.shape;
  const StripGrid grid(source.layout, shape);
  DecodedPage decoded{{source.info, {}}};
  ChangeRows& rows = decoded.changes.emplace(shape.width);
  rows.reserve_for_code(total_size(source.strips), shape.height);
  const ReadAhead ahead(file);
  for (std::size_t i = 0; i < source.strips.size(); ++i) {
    decoded.strips.push_back({fax::read_strip(grid, ahead, source.strips[i], i, rows)});
  }
  count_bad_rows(grid, decoded);
  return decoded;
}

// Many writers fill one buffer tile after tile, and never clear it.
void expect_stale_padding_if_shorter(const Page& page, StripRecipe& recipe) {
  const auto weight = [](const std::vector<Strip>& strips) {
    std::size_t bytes = 0;
    for (const Strip& strip : strips)
      bytes += strip.padding.size() - std::ranges::count(strip.padding, 0);
    return bytes;
  };
  if (recipe.layout.tile_width == 0 || weight(recipe.strips) == 0) return;
  const StripGrid grid(recipe.layout, page.info.shape);
  std::vector<Strip> toggled = recipe.strips;
  for (std::size_t i = 0; i < toggled.size(); ++i) grid.toggle_stale(page, i, toggled[i].padding);
  if (2 * weight(toggled) > weight(recipe.strips)) return;
  recipe.strips = std::move(toggled);
  recipe.layout.stale_padding = true;
}

// How many bytes at the start of `extent` our encoder reproduces.
std::uint64_t replay(const ByteSource& file, Extent extent, const StripGrid& grid, const Page& page,
                     std::size_t index, const Strip& strip) {
  // Uncompressed strips are restored whole or not at all.
  if (extent.size == 0 || grid.layout().compression == Compression::none) return 0;
  PrefixMatcher matcher(file, extent);
  try {
    grid.write(page, index, strip, matcher);
  } catch (const Error& error) {
    // After bad data, there may be no corrections that the encoder can work with.
    if (error.kind() != ErrorKind::damaged) throw;
    return 0;
  }
  return matcher.matched();
}

}  // namespace

Page read_strips(const ByteSource& file, const SourcePage& source, const Limits& limits) {
  return decode_strips(file, source, limits, true).page;
}

ImportedPage import_strips(const ByteSource& file, const SourcePage& source, const Limits& limits,
                           ImportOptions options) {
  DecodedPage decoded = options.as_changes && can_read_changes(source, limits)
                            ? decode_changes(file, source)
                            : decode_strips(file, source, limits, false);
  const StripGrid grid(source.layout, source.info.shape);
  ImportedPage result{.page = std::move(decoded.page), .changes = std::move(decoded.changes)};
  StripRecipe recipe{source.layout, {}};
  recipe.layout.samples.blue_first &= result.page.is_colour();  // Gray needs no order.
  std::uint64_t overhead = 0;  // Corrections, and code that stays in the rest.
  for (std::size_t i = 0; i < source.strips.size(); ++i) {
    StripTrace& trace = decoded.strips[i].trace;
    Strip strip{{source.strips[i].offset, trace.size},
                std::move(trace.corrections),
                std::move(decoded.strips[i].padding)};
    const bool guess = trace.replay == Replay::likely && options.checked;
    if (trace.replay != Replay::certain && !guess) {
      strip.extent.size = replay(file, source.strips[i], grid, result.page, i, strip);
    }
    overhead += strip.corrections.size() + trace.size - std::min(trace.size, strip.extent.size);
    result.guessed |= guess;
    result.version = std::max(result.version, trace.version);
    add_extent(result.replaced, strip.extent);
    recipe.strips.push_back(std::move(strip));
  }

  // With over half of the source's bytes kept beside them, coded pels are unlikely to gain.
  constexpr std::uint64_t kNegligibleBytes = 64;
  if (!options.insist && overhead > std::max(kNegligibleBytes, total_size(source.strips) / 2))
    throw Unreplayable();
  expect_stale_padding_if_shorter(result.page, recipe);
  if (recipe.is_arranged()) result.version = FormatVersion::release2;
  result.recipe = write_recipe(std::move(recipe));
  return result;
}

}  // namespace qcodec
