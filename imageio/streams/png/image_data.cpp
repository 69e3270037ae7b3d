#include "imageio/streams/png/image_data.h"

#include <algorithm>
#include <utility>

#include "container/wording.h"
#include "imageio/base/recipe.h"
#include "imageio/base/uncodable.h"
#include "imageio/streams/deflate/block.h"
#include "imageio/streams/deflate/exact.h"
#include "imageio/streams/row_filters.h"

namespace qcodec::png {

namespace {

// The bits of a row's last byte that no pel has.
std::uint8_t padding_mask(const SampleLayout& samples, int pels) {
  return (1U << -samples.row_bits(pels) % 8) - 1;
}

// Joins what the chunks hold, and notes their sizes.
Bytes join_chunks(const ByteSource& file, Extent chunks, Recipe& recipe) {
  recipe.offset = chunks.offset;
  Bytes bytes = file.read(chunks.offset, chunks.size);
  std::size_t joined = 0;
  for (std::size_t at = 0; at < bytes.size();) {
    const std::uint32_t size = number_at(bytes, at);
    if (size + kFraming > bytes.size() - at) throw_damaged("the PNG changed while it was read");
    std::copy_n(&bytes[at + kChunkHead], size, &bytes[joined]);
    if (recipe.chunks.empty() || recipe.chunks.back().size != size) recipe.chunks.push_back({size});
    ++recipe.chunks.back().count;
    joined += size;
    at += size + kFraming;
  }
  bytes.resize(joined);
  return bytes;
}

// Nothing else bounds the chunks that hold no data.
void check_empty_chunks(const Recipe& recipe, const Limits& limits) {
  std::uint64_t allowance = limits.max_recipe_bytes() / kFraming;
  for (const ChunkRun& run : recipe.chunks) {
    if (run.size > 0) continue;
    if (run.count > allowance) throw over_memory("the PNG has too many empty chunks");
    allowance -= run.count;
  }
}

void unfilter_image(ByteView data, const Header& header, Page& page, Recipe& recipe) {
  const SampleLayout samples = header.samples();
  RowPair rows(samples.row_bytes(1));
  FilterChoices filters;
  header.for_each_row([&](RowPlace place, bool first) {
    if (first) rows.start(samples.row_bytes(place.count));
    const ByteView row = rows.unfilter_next_row(data);
    filters.record(rows, static_cast<RowFilter>(data[0]));
    unpack_row(row.data(), samples, place, page);
    const std::uint8_t mask = padding_mask(samples, place.count);
    if (mask != 0) recipe.padding.push_back(row.back() & mask);
    data = data.subspan(1 + row.size());
  });
  while (!recipe.padding.empty() && recipe.padding.back() == 0) recipe.padding.pop_back();
  recipe.filters = filters.finish_recording();
  recipe.surplus.assign(data.begin(), data.end());
}

Bytes filter_image(const Page& page, const Header& header, const Recipe& recipe) {
  const SampleLayout samples = header.samples();
  RowPair rows(samples.row_bytes(1));
  FilterChoices filters(recipe.filters);
  Bytes data(header.data_size() + recipe.surplus.size());
  ByteSpan unwritten = data;
  auto padding = recipe.padding.begin();
  header.for_each_row([&](RowPlace place, bool first) {
    if (first) rows.start(samples.row_bytes(place.count));
    const ByteSpan row = rows.next_row();
    pack_row(page, samples, place, row.data());
    const std::uint8_t mask = padding_mask(samples, place.count);
    if (mask != 0 && padding != recipe.padding.end()) row.back() |= *padding++ & mask;
    rows.filter(filters.replay(rows), unwritten);
    unwritten = unwritten.subspan(1 + row.size());
  });
  filters.finish_replaying();
  std::ranges::copy(recipe.surplus, unwritten.begin());
  return data;
}

Notices flaws_of(const Recipe& recipe, deflate::Ending ending) {
  Notices flaws;
  if (const std::size_t extra = recipe.surplus.size() + recipe.trailer.size(); extra > 0) {
    flaws.push_back("the PNG's image data goes on for " + counted(extra, "byte") +
                    " after the last row");
  }
  if (ending != deflate::Ending::complete)
    flaws.emplace_back("the PNG's image data has no checksum");
  return flaws;
}

}  // namespace

ImportedPage import_image_data(const ByteSource& file, const Structure& png, const Limits& limits) {
  constexpr std::size_t kMaxSurplus = 1 << 20;
  const Header& header = png.header;
  const std::uint64_t size = header.data_size();
  if (size > deflate::kMaxDataSize) throw Uncodable("over 2 GiB of image data");
  Recipe recipe;
  deflate::Traced traced;
  {
    const Bytes stream = join_chunks(file, png.data, recipe);
    traced =
        deflate::trace(stream, size + kMaxSurplus, 1 + header.samples().row_bytes(header.width));
    recipe.trailer.assign(stream.begin() + traced.stream_size, stream.end());
  }
  if (traced.data.size() < size) throw_bad_data("the image data ends early");
  if (traced.ending == deflate::Ending::wrong_checksum) {
    throw_damaged("the PNG's image data fails its checksum");
  }
  recipe.corrections = std::move(traced.corrections);

  ImportedPage result;
  result.page = page_to_unpack(png.info, limits);
  unfilter_image(traced.data, header, result.page, recipe);
  if (!result.page.is_colour()) drop_opaque_alpha(result.page);
  result.recipe = write_recipe(recipe);
  if (result.recipe.size() > limits.max_recipe_bytes())
    throw Uncodable("too much besides the pels");
  result.replaced = {png.data};
  result.page.notices = flaws_of(recipe, traced.ending);
  result.version = FormatVersion::release2;
  return result;
}

Extent extent_of(const Recipe& recipe, std::uint64_t source_size, const Limits& limits) {
  check_empty_chunks(recipe, limits);
  if (recipe.offset > source_size) throw_misfit();
  Extent extent{recipe.offset, 0};
  for (const ChunkRun& run : recipe.chunks) {
    if (run.count > (source_size - extent.end()) / (run.size + kFraming)) throw_misfit();
    extent.size += run.count * (run.size + kFraming);
  }
  return extent;
}

void check_page(const Page& page, const Header& header, const Limits& limits) {
  check_fit(page, header.samples());
  if (header.width != page.info.shape.width || header.height != page.info.shape.height)
    throw_misfit();
  limits.check_page_bytes(header.raw_size());
}

Bytes replay_stream(Page page, const Header& header, const Recipe& recipe, const Limits& limits) {
  check_page(page, header, limits);
  const Bytes data = filter_image(page, header, recipe);
  page.planes.clear();  // Deflate's tables can use the memory.
  Bytes stream = deflate::rebuild(data, recipe.corrections);
  append(stream, recipe.trailer);
  return stream;
}

void cut_into_chunks(ByteView stream, const std::vector<ChunkRun>& chunks, ByteSink& output) {
  for (const ChunkRun& run : chunks) {
    if (run.count * run.size > stream.size()) throw_misfit();
    for (std::uint64_t i = 0; i < run.count; ++i, stream = stream.subspan(run.size)) {
      write_chunk("IDAT", stream.first(run.size), output);
    }
  }
  if (!stream.empty()) throw_misfit();
}

}  // namespace qcodec::png
