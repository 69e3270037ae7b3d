// Reads a TIFF's pages, and finds for each how closely its bytes can be written again.

#include <algorithm>

#include "container/blank_page.h"
#include "imageio/base/uncodable.h"
#include "imageio/streams/rest_view.h"
#include "imageio/streams/restore_strips.h"
#include "imageio/tiff/copy.h"
#include "imageio/tiff/format.h"
#include "imageio/tiff/page.h"

namespace qcodec::tiff {

namespace {

// Counts how far what is written agrees with an extent of the file.
class PrefixMatcher final : public ByteSink {
 public:
  PrefixMatcher(const ByteSource& file, Extent extent) : source_(file, extent) {}

  std::uint64_t matched() const { return matched_; }

  void write(ByteView bytes) override {
    while (agreeing_ && !bytes.empty()) {
      const ByteView piece = source_.take(bytes.size());
      const auto end = std::ranges::mismatch(piece, bytes).in1;
      matched_ += end - piece.begin();
      agreeing_ = !piece.empty() && end == piece.end();
      bytes = bytes.subspan(piece.size());
    }
  }

 private:
  PieceReader source_;
  std::uint64_t matched_ = 0;
  bool agreeing_ = true;
};

// An extent that a page's restoration would write to. Others belong to kNobody.
struct Claim {
  static constexpr std::size_t kNobody = SIZE_MAX;

  Extent extent;
  std::size_t page = kNobody;
};

// Which pages have a claim that overlaps any other.
std::vector<bool> find_contested(std::vector<Claim>& claims, std::size_t pages) {
  std::ranges::sort(claims, {}, [](const Claim& claim) { return claim.extent.offset; });
  std::vector<bool> contested(pages);
  Claim furthest;
  for (const Claim& claim : claims) {
    if (claim.extent.offset < furthest.extent.end()) {
      for (const std::size_t page : {claim.page, furthest.page}) {
        if (page != Claim::kNobody) contested[page] = true;
      }
    }
    if (claim.extent.end() > furthest.extent.end()) furthest = claim;
  }
  return contested;
}

void claim_structure(const Directory& directory, std::size_t page, std::vector<Claim>& claims) {
  claims.push_back({directory.extent(), page});
  for (const Entry& entry : directory.entries()) {
    if (directory.holds(entry)) continue;
    const bool lists_strips = entry.tag == Tag::strip_offsets || entry.tag == Tag::tile_offsets ||
                              entry.tag == Tag::strip_byte_counts ||
                              entry.tag == Tag::tile_byte_counts;
    claims.push_back({entry.value, lists_strips ? page : Claim::kNobody});
  }
}

// How near our encoders come to a page's bytes: they miss a sixteenth at most, half at most, or
// more.
enum class Fidelity { close, partial, poor };

class TiffFile final : public ImageFile {
 public:
  TiffFile(const ByteSource& file, const Limits& limits)
      : file_(file),
        limits_(limits),
        header_(read_header(file)),
        directories_(find_directories(file, header_, limits)) {
    survey();
  }

  bool is_compressed() const override { return compressed_; }
  std::size_t page_count() const override { return directories_.size(); }
  PageInfo info(std::size_t number) const override { return entry(number).info; }

  Page page(std::size_t number, Workers& /*workers*/) const override {
    StripRecipe recipe;
    return decode(readable_entry(number), recipe);
  }

  bool copy_tiff_page(std::size_t number, PackedPage& copy) const override {
    const PageEntry page = entry(number);
    return page.tables && copy_page(file_, directory(number), page.strips, copy);
  }

  ImportedPage import(std::size_t number, ImportOptions options) const override {
    const PageEntry source = readable_entry(number);
    if (shares_strips_[number]) throw Uncodable("strips that overlap");
    StripRecipe recipe;
    ImportedPage result{decode(source, recipe), {}, {}, {}};
    const Fidelity fidelity = match(source, result.page, recipe);
    const bool may_rewrite = !options.exact && !shares_structure_[number] && has_room(source);
    if (fidelity != Fidelity::close && may_rewrite) {
      result.altered = plan_afresh(source, recipe);
    } else if (fidelity == Fidelity::poor && !options.insist) {
      throw Uncodable(options.exact ? "compression that cannot be reproduced exactly"
                                    : "strips that can be neither reproduced nor rewritten");
    }
    for (const Strip& strip : recipe.strips) add_extent(result.replaced, strip.extent);
    result.recipe = write_recipe(std::move(recipe));
    return result;
  }

 private:
  // Pages may share tables and strips, but not so often that reading them takes quadratic time.
  std::uint64_t reading_budget() const { return 16 * file_.size() + (1 << 20); }

  Directory directory(std::size_t number) const {
    return {file_, header_.dialect, directories_.at(number)};
  }

  PageEntry entry(std::size_t number) const {
    return interpret(directory(number), file_.size(), limits_);
  }

  PageEntry readable_entry(std::size_t number) const {
    PageEntry page = entry(number);
    if (!page.obstacle.empty()) throw Uncodable(page.obstacle);
    if (total_size(page.strips) > reading_budget()) throw Uncodable("strips that overlap");
    return page;
  }

  // Checks every directory, and finds the pages whose bytes are not theirs alone.
  void survey() {
    std::vector<Claim> strips;
    std::vector<Claim> structure = {{{0, std::uint64_t{1} * header_.dialect.header_size()}}};
    std::uint64_t work = 0;
    for (std::size_t number = 0; number < page_count(); ++number) {
      const Directory table = directory(number);
      const PageEntry page = interpret(table, file_.size(), limits_);
      work += table.extent().size + sizeof(PaletteEntry) * page.info.palette.size() +
              sizeof(Extent) * page.strips.capacity();
      if (work > reading_budget()) throw_damaged("the TIFF file's directories overlap");
      compressed_ &= table.integer(Tag::compression, 1) != 1;
      claim_structure(table, number, structure);
      std::vector<Extent> joined;
      for (const Extent& strip : page.strips) add_extent(joined, strip);
      for (const Extent& extent : joined) strips.push_back({extent, number});
    }
    shares_strips_ = find_contested(strips, page_count());
    strips.insert(strips.end(), structure.begin(), structure.end());
    shares_structure_ = find_contested(strips, page_count());
  }

  Page decode(const PageEntry& source, StripRecipe& recipe) const {
    const StripGrid grid(source.layout, source.info.shape);
    Page page = blank_page(source.info, source.layout.samples.planes(), limits_);
    recipe.layout = source.layout;
    for (std::size_t i = 0; i < source.strips.size(); ++i) {
      recipe.strips.push_back(grid.read(file_, source.strips[i], i, page));
    }
    drop_opaque_alpha(page);
    return page;
  }

  // Cuts each strip's extent to what encoding it again reproduces.
  Fidelity match(const PageEntry& source, const Page& page, StripRecipe& recipe) const {
    if (source.layout.compression == Compression::none) return Fidelity::close;
    const StripGrid grid(source.layout, source.info.shape);
    std::uint64_t missed = 0;
    for (std::size_t i = 0; i < recipe.strips.size(); ++i) {
      Strip& strip = recipe.strips[i];
      PrefixMatcher matcher(file_, source.strips[i]);
      if (source.layout.compression != Compression::deflate) grid.write(page, i, strip, matcher);
      missed += strip.corrections.size() + std::max(strip.extent.size, matcher.matched()) -
                matcher.matched();
      strip.extent.size = matcher.matched();
    }
    constexpr std::uint64_t kNegligibleBytes = 64;
    const std::uint64_t size = total_size(source.strips);
    if (source.layout.compression == Compression::deflate) return Fidelity::poor;
    if (missed <= kNegligibleBytes + size / 16) return Fidelity::close;
    return missed <= size / 2 ? Fidelity::partial : Fidelity::poor;
  }

  // Whether the page's tables could take the sizes and offsets of strips that grow.
  bool has_room(const PageEntry& source) const {
    if (!source.tables || source.tables->offsets.max_value() / 3 < file_.size()) return false;
    const StripGrid grid(source.layout, source.info.shape);
    const std::uint64_t largest = std::ranges::max(source.strips, {}, &Extent::size).size;
    return source.tables->sizes.max_value() >= 64 + std::min(2 * grid.raw_size(0), 3 * largest);
  }

  // Returns the extents that will change.
  static std::vector<Extent> plan_afresh(const PageEntry& source, StripRecipe& recipe) {
    recipe.tables = source.tables;
    std::vector<Extent> altered;
    for (std::size_t i = 0; i < source.strips.size(); ++i) {
      recipe.strips[i] = {source.strips[i], {}, {}};
      add_extent(altered, source.strips[i]);
    }
    if (source.tables) {
      for (const StripTable& table : {source.tables->offsets, source.tables->sizes}) {
        altered.push_back({table.offset, table.entry_size * source.strips.size()});
      }
    }
    return altered;
  }

  const ByteSource& file_;
  Limits limits_;
  Header header_;
  std::vector<std::uint64_t> directories_;
  std::vector<bool> shares_strips_;
  std::vector<bool> shares_structure_;  // Rewriting its strips or tables would harm something else.
  bool compressed_ = true;
};

constexpr auto kWrite = [](Conversion& pages, ByteStore& output) { write(pages, output); };
constexpr Target kTargets[] = {{".tif", Format::tiff, kWrite}, {".tiff", Format::tiff, kWrite}};

bool recognise(ByteView start) {
  return starts_with(start, "II*\0") || starts_with(start, "MM\0*") ||
         starts_with(start, "II+\0") || starts_with(start, "MM\0+");
}

}  // namespace

const SourceFormat kFormat = {
    .id = Format::tiff,
    .name = "TIFF",
    .recognise = recognise,
    .read = make_as<ImageFile, TiffFile>,
    .restore = [](const Reader& qci, ByteSink& output,
                  Workers& workers) { restore_strips(qci, output, workers); },
    .outline = make_as<ByteSource, RestView>,
    .targets = kTargets};

}  // namespace qcodec::tiff
