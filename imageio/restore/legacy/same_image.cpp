#include "imageio/restore/legacy/same_image.h"

#include <algorithm>
#include "imageio/base/format.h"
#include "imageio/base/recipe.h"
#include "imageio/base/sha256.h"
#include "imageio/base/tiff_directory.h"
#include "imageio/restore/outline.h"
#include "imageio/restore/page_ranges.h"
#include "imageio/streams/png/fresh_data.h"
#include "imageio/streams/png/image_data.h"
#include "imageio/streams/png/recipe.h"
#include "imageio/streams/strip_recipe.h"

namespace qcodec::legacy {

namespace {

// The new image data goes in the midst of the chunks that were kept.
void restore_png(const Reader& qci, ByteSink& output, Workers& workers) {
  const ByteSource& rest = qci.rest();
  const png::Header header = png::read_header(rest);
  if (qci.page_count() > 1) throw_misfit();
  const Page page = qci.decode_page(0, workers);
  png::check_page(page, header, qci.limits());
  const std::uint64_t place = png::data_offset(qci);
  rest.copy(0, place, output);
  png::write_data(page, header, output);
  rest.copy(place, rest.size() - place, output);
}

// Deflate tries harder where its strip would otherwise have to move.
Bytes encode_afresh(const Page& page, const StripRecipe& recipe, std::size_t index) {
  const StripGrid grid(recipe.layout, page.info.shape);
  const Strip& strip = recipe.strips[index];
  MemoryStore code;
  grid.write(page, index, strip, code);
  if (code.size() > strip.extent.size && recipe.layout.compression == Compression::deflate) {
    code.clear();
    grid.write(page, index, strip, code, Effort::thorough);
  }
  return code.take();
}

struct FreshStrips {
  StripRecipe recipe;
  std::vector<Bytes> codes;
};

FreshStrips encode_strips(const Reader& qci, std::size_t number, Workers& workers) {
  const Page page = qci.decode_page(number, workers);
  FreshStrips fresh{read_recipe(qci, number, page.info.shape), {}};
  check_fit(page, fresh.recipe.layout.samples);
  qci.limits().check_page_bytes(StripGrid(fresh.recipe.layout, page.info.shape).raw_size());
  fresh.codes.resize(fresh.recipe.strips.size());
  workers.for_each(fresh.codes.size(),
                   [&](std::size_t i) { fresh.codes[i] = encode_afresh(page, fresh.recipe, i); });
  return fresh;
}

// For a page that returns as it was, in a file of which others do not.
void place_exactly(const FreshStrips& page, ByteStore& output) {
  for (std::size_t i = 0; i < page.codes.size(); ++i) {
    const Extent place = page.recipe.strips[i].extent;
    if (page.codes[i].size() < place.size) throw_misfit();
    output.write_at(place.offset, ByteView(page.codes[i]).first(place.size));
  }
}

void place_afresh(const FreshStrips& page, const StripTables& tables, ByteStore& output) {
  const StripRecipe& recipe = page.recipe;
  const tiff::Dialect dialect{recipe.layout.samples.little_endian};
  const auto add_entry = [&](Bytes& entries, const StripTable& table, std::uint64_t value) {
    if (value > table.max_value()) {
      throw Error(ErrorKind::unsupported, "a strip has outgrown the TIFF's tables");
    }
    dialect.put(entries, value, table.entry_size);
  };
  Bytes offsets;
  Bytes sizes;
  for (std::size_t i = 0; i < recipe.strips.size(); ++i) {
    const Bytes& code = page.codes[i];
    const Extent place = recipe.strips[i].extent;
    const bool fits = code.size() <= place.size;
    add_entry(offsets, tables.offsets, fits ? place.offset : output.size());
    add_entry(sizes, tables.sizes, code.size());
    if (fits) {
      output.write_at(place.offset, code);
    } else {
      output.write(code);
    }
  }
  output.write_at(tables.offsets.offset, offsets);
  output.write_at(tables.sizes.offset, sizes);
}

// The coded pages, in the order of their first strips.
std::vector<std::size_t> pages_by_place(const Reader& qci) {
  std::vector<std::pair<std::uint64_t, std::size_t>> starts;
  for (std::size_t number = 0; number < qci.page_count(); ++number) {
    const std::optional<PageCode> page = code_of(qci, number);
    if (!page) continue;
    auto& start = starts.emplace_back(UINT64_MAX, number).first;
    for (const Strip& strip : read_recipe(qci, number, page->info.shape).strips)
      start = std::min(start, strip.extent.offset);
  }
  std::ranges::sort(starts);
  std::vector<std::size_t> pages;
  pages.reserve(starts.size());
  for (const auto& [start, number] : starts) pages.push_back(number);
  return pages;
}

void restore_tiff(const Reader& qci, ByteStore& output, Workers& workers) {
  outline(qci)->copy(0, qci.source().size, output);
  const std::vector<std::size_t> pages = pages_by_place(qci);
  workers.in_order(
      pages.size(), [&](std::size_t i) { return encode_strips(qci, pages[i], workers); },
      [&](std::size_t, const FreshStrips& page) {
        page.recipe.tables ? place_afresh(page, *page.recipe.tables, output)
                           : place_exactly(page, output);
      });
}

}  // namespace

void restore_same_image(const Reader& qci, ByteStore& output, Workers& workers) {
  if (qci.page_count() == 0) throw_damaged("the number of pages does not fit the source");
  if (sha256(qci.rest()) != qci.source().rest_sha256) {
    throw_damaged("the source's metadata does not match its SHA-256");
  }
  const bool is_png = recorded_format(qci.source()) == Format::png;
  is_png ? restore_png(qci, output, workers) : restore_tiff(qci, output, workers);
}

}  // namespace qcodec::legacy
