#include "imageio/streams/png/transparency.h"

#include <array>
#include <optional>
#include <utility>
#include <vector>

#include "imageio/base/shades.h"

namespace qcodec::png {

namespace {

// The chunk has the alpha of the palette's first entries.
void add_alpha_of_entries(Bytes alphas, Page& page) {
  if (alphas.size() > 256) return;
  alphas.resize(256, 255);
  const RasterView indices = page.planes[0].view();
  const RasterShape shape{indices.width, indices.height, 255};
  Raster alpha = plane_of(shape, [&](int x, int y) { return alphas[indices.sample(x, y) % 256]; });
  if (is_opaque(alpha.view())) return;
  page.planes[0] = plane_of(shape, [&](int x, int y) { return indices.sample(x, y); });
  page.add_extra(std::move(alpha));
  page.info.shape = shape;
  apply_palette(page);  // Few programs heed alpha beside a palette.
}

// The chunk has the one gray or colour that is transparent.
void add_alpha_of_key(ByteView key, std::size_t colours, Page& page) {
  if (key.size() != 2 * colours) return;
  const int max_sample = page.info.shape.max_sample;
  std::vector<RasterView> planes;
  std::array<int, 3> samples{};
  for (std::size_t i = 0; i < colours; ++i) {
    planes.push_back(page.planes[page.is_colour() ? i : 0].view());
    samples[i] = (key[2 * i] << 8 | key[2 * i + 1]) & max_sample;
  }
  Raster alpha = plane_of(page.info.shape, [&](int x, int y) {
    for (std::size_t i = 0; i < colours; ++i) {
      if (planes[i].sample(x, y) != samples[i]) return max_sample;
    }
    return 0;
  });
  if (!is_opaque(alpha.view())) page.add_extra(std::move(alpha));
}

}  // namespace

void add_transparency(const ByteSource& file, Page& page, std::uint64_t data_offset) {
  std::optional<Bytes> chunk = find_chunk(file, "tRNS", data_offset);
  if (!chunk || page.has_alpha()) return;
  const Header header = read_header(file);
  if (header.indexed()) {
    add_alpha_of_entries(std::move(*chunk), page);
  } else if (const SampleLayout samples = header.samples(); !samples.alpha) {
    add_alpha_of_key(*chunk, samples.colours, page);
  }
}

}  // namespace qcodec::png
