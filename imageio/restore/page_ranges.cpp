#include "imageio/restore/page_ranges.h"

#include <algorithm>
#include <array>

#include "imageio/base/recipe.h"
#include "imageio/restore/page_strips.h"
#include "imageio/streams/filters/filtered_recipe.h"
#include "imageio/streams/png/image_data.h"
#include "imageio/streams/usual_pnm.h"

namespace qcodec {

namespace {

// One range, which is written only when its turn comes.
template <typename Write>
std::unique_ptr<Ranges> one_range(Extent extent, Write write) {
  class OneRange final : public Ranges {
   public:
    OneRange(Extent its_extent, Write its_write)
        : extent_(its_extent), write_(std::move(its_write)) {}

    std::size_t count() const override { return 1; }
    Extent extent(std::size_t /*index*/) const override { return extent_; }
    void write(std::size_t /*index*/, ByteSink& sink, Workers& /*workers*/) const override {
      write_(sink);
    }

   private:
    Extent extent_;
    Write write_;
  };
  return std::make_unique<OneRange>(extent, std::move(write));
}

std::vector<Extent> usual_pnm_extents(const PageCode& page) {
  return {{0, UsualPnm(page.info).size()}};
}

std::unique_ptr<Ranges> replay_usual_pnm(const PageCode& page, Workers& workers) {
  const UsualPnm pnm(page.info);
  return one_range({0, pnm.size()},
                   [pnm, pels = page.decode(workers)](ByteSink& sink) { pnm.write(pels, sink); });
}

StripRecipe strip_recipe_of(const PageCode& page) {
  StripRecipe recipe = parse_recipe(page.recipe, page.info.shape, page.source_size, page.limits);
  if (page.format == Format::pdf) check_suits_pdf(recipe);
  return recipe;
}

std::vector<Extent> strip_extents(const PageCode& page) {
  std::vector<Extent> extents;
  for (const Strip& strip : strip_recipe_of(page).strips) add_extent(extents, strip.extent);
  return extents;
}

std::unique_ptr<Ranges> replay_strips(const PageCode& page, Workers& workers) {
  return std::make_unique<PageStrips>(page, strip_recipe_of(page), workers);
}

std::vector<Extent> png_extents(const PageCode& page) {
  return {png::extent_of(png::read_recipe(page.recipe), page.source_size, page.limits)};
}

std::unique_ptr<Ranges> replay_png(const PageCode& page, Workers& workers) {
  if (!page.rest) throw_misfit();
  png::Recipe recipe = png::read_recipe(page.recipe);
  const Extent extent = png::extent_of(recipe, page.source_size, page.limits);
  Bytes stream =
      png::replay_stream(page.decode(workers), png::read_header(page.rest()), recipe, page.limits);
  return one_range(extent, [chunks = std::move(recipe.chunks), bytes = std::move(stream)](
                               ByteSink& sink) { png::cut_into_chunks(bytes, chunks, sink); });
}

FilteredRecipe filtered_recipe_of(const PageCode& page) {
  return parse_filtered_recipe(page.recipe, page.info.shape, page.source_size, page.limits);
}

std::vector<Extent> filtered_extents(const PageCode& page) {
  return {filtered_recipe_of(page).extent()};
}

std::unique_ptr<Ranges> replay_filtered(const PageCode& page, Workers& workers) {
  FilteredRecipe recipe = filtered_recipe_of(page);
  const Extent own = recipe.strip.strips[0].extent;
  MemoryStore strip;
  {
    const PageStrips strips(page, std::move(recipe.strip), workers);
    if (own.size > 0) strips.write(0, strip, workers);
  }
  if (strip.size() != own.size) throw_misfit();
  auto stream = std::make_unique<HeldRanges>();
  stream->add(own.offset, rewrap(recipe.layers, strip.take(), page.limits.max_recipe_bytes()));
  return stream;
}

struct Replayer {
  RecipeKind kind;
  std::vector<Extent> (*extents)(const PageCode&);
  std::unique_ptr<Ranges> (*replay)(const PageCode&, Workers&);
};

constexpr auto kReplayers = std::to_array<Replayer>({
    {RecipeKind::usual_pnm, usual_pnm_extents, replay_usual_pnm},
    {RecipeKind::strips, strip_extents, replay_strips},
    {RecipeKind::arranged_strips, strip_extents, replay_strips},
    {RecipeKind::png, png_extents, replay_png},
    {RecipeKind::filtered_strip, filtered_extents, replay_filtered},
});
static_assert(kReplayers.size() == kRecipeKinds.size());

const Replayer& replayer_of(const PageCode& page) {
  return *std::ranges::find(kReplayers, kind_of_recipe(page.recipe), &Replayer::kind);
}

}  // namespace

std::optional<PageCode> code_of(const Reader& qci, std::size_t page) {
  PageSummary summary = qci.summary(page);
  if (summary.info.is_carried()) return std::nullopt;
  return PageCode{
      .info = std::move(summary.info),
      .recipe = qci.recipe(page),
      .limits = qci.limits(),
      .format = recorded_format(qci.source()),
      .source_size = qci.source().size,
      .decode = [&qci, page](Workers& workers) { return qci.decode_page(page, workers); },
      .decode_changes = [&qci,
                         page](Workers& workers) { return qci.decode_changes(page, workers); },
      .rest = [&qci]() -> const ByteSource& { return qci.rest(); }};
}

std::vector<Extent> extents_of(const PageCode& page) { return replayer_of(page).extents(page); }

std::unique_ptr<Ranges> replay(const PageCode& page, Workers& workers) {
  return replayer_of(page).replay(page, workers);
}

std::vector<Part> page_parts(const Reader& qci, Workers& workers) {
  std::vector<Part> parts(qci.page_count());
  workers.for_each(parts.size(), [&](std::size_t number) {
    const std::optional<PageCode> page = code_of(qci, number);
    if (!page) return;
    Part& part = parts[number];
    part.start = page->source_size;
    for (const Extent& extent : extents_of(*page)) part.start = std::min(part.start, extent.offset);
    // The recipe is read again then, as those of all pages together may be large.
    part.make = [&qci, number](Workers& pool) { return replay(*code_of(qci, number), pool); };
  });
  std::erase_if(parts, [](const Part& part) { return !part.make; });
  return parts;
}

std::vector<Extent> page_extents(const Reader& qci) {
  std::vector<Extent> extents;
  for (std::size_t number = 0; number < qci.page_count(); ++number) {
    const std::optional<PageCode> page = code_of(qci, number);
    if (!page) continue;
    for (const Extent& extent : extents_of(*page)) add_extent(extents, extent);
  }
  return extents;
}

}  // namespace qcodec
