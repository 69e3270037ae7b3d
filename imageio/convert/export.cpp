#include "imageio/convert/export.h"

#include <algorithm>

#include "imageio/base/image_file.h"
#include "imageio/png/writer.h"
#include "imageio/pnm/file.h"
#include "imageio/tiff/writer.h"
#include "models/raster/operations.h"

namespace qcodec {

namespace {

using Notices = std::vector<std::string>;

void add_notice(Notices& notices, const std::string& notice) {
  if (std::ranges::count(notices, notice) == 0) notices.push_back(notice);
}

[[noreturn]] void refuse(std::size_t number, std::string_view trait, std::string_view format,
                         std::string_view remedy) {
  throw Error(ErrorKind::unsupported, page_name(number) + " " + std::string(trait) + ", which " +
                                          std::string(format) + " cannot hold; " +
                                          std::string(remedy) + " can");
}

// Swaps black and white.
void negate(RasterSpan plane) {
  if (plane.bilevel()) {
    invert(plane, plane);
  } else if (plane.wide()) {
    for (std::uint16_t& sample : std::span(plane.row<std::uint16_t>(0), plane.pels())) {
      sample = plane.max_sample - sample;
    }
  } else {
    for (std::uint8_t& sample : plane.data()) sample = plane.max_sample - sample;
  }
}

// Writers widen 8 bits to TIFF's 16 by either 257 or 256.
bool has_8_bits(const std::vector<PaletteEntry>& palette) {
  return std::ranges::all_of(palette, [](const PaletteEntry& entry) {
    return std::ranges::all_of(entry,
                               [](int level) { return level % 257 == 0 || level % 256 == 0; });
  });
}

// The palette's entries that the page uses; black for the others.
std::vector<PaletteEntry> used_entries(const Page& page) {
  const RasterView plane = page.planes[0].view();
  std::vector<PaletteEntry> palette = page.info.palette;
  palette.resize(plane.max_sample + 1);
  std::vector<PaletteEntry> used(palette.size());
  for (int y = 0; y < plane.height; ++y) {
    for (int x = 0; x < plane.width; ++x) used[plane.sample(x, y)] = palette[plane.sample(x, y)];
  }
  return used;
}

// In the least depth that holds the entries: 1, 8 or 16 bits.
Raster look_up(RasterView indices, const std::vector<PaletteEntry>& grays) {
  const bool black_and_white = std::ranges::all_of(grays, [](const PaletteEntry& gray) {
    return gray[0] == 0 || gray[0] == 0xFFFF || gray[0] == 0xFF00;
  });
  int depth = has_8_bits(grays) ? 8 : 16;
  if (black_and_white) depth = 1;
  Raster shades({indices.width, indices.height, (1 << depth) - 1});
  const RasterSpan to = shades.span();
  for (int y = 0; y < to.height; ++y) {
    for (int x = 0; x < to.width; ++x) {
      to.set_sample(x, y, grays[indices.sample(x, y)][0] >> (16 - depth));
    }
  }
  return shades;
}

Page for_pnm(Page page, std::size_t number, ExportFormat format) {
  Page plain{page.info, {}};
  plain.planes.push_back(
      to_shades(std::move(page), number, format == ExportFormat::pbm ? "PBM" : "PGM"));
  plain.info.shape = plain.planes[0].shape();
  plain.info.photometric = Photometric::min_is_black;
  if (format == ExportFormat::pbm && !plain.info.shape.bilevel()) {
    refuse(number, "is gray", "PBM", "PGM, PNG or TIFF");
  }
  if (format != ExportFormat::pgm && plain.info.shape.bilevel()) {
    negate(plain.planes[0].span());
    plain.info.photometric = Photometric::min_is_white;
  }
  return plain;
}

void export_pnm(const PageSource& pages, PageRange range, ExportFormat format, ByteSink& output,
                Workers& workers, Notices& notices) {
  workers.in_order(
      range.count,
      [&](std::size_t i) {
        return for_pnm(pages.page(range.first + i, workers), range.first + i, format);
      },
      [&](std::size_t, const Page& page) {
        if (page.info.orientation != 1) {
          add_notice(notices, "PNM has no place for an orientation; the pels are as stored");
        }
        write_pnm(page, output);
      });
}

void export_png(Page page, std::size_t number, ByteSink& output, Notices& notices) {
  PageInfo& info = page.info;
  if (info.is_signed) refuse(number, "has signed samples", "PNG", "TIFF");
  if (info.photometric == Photometric::palette) {
    if (info.shape.wide()) refuse(number, "has a palette of more than 256 entries", "PNG", "TIFF");
    if (page.planes.size() > 1) refuse(number, "has a palette and an alpha plane", "PNG", "TIFF");
    if (!has_8_bits(info.palette)) add_notice(notices, "PNG keeps 8 of the palette's 16 bits");
  } else if (info.shape.max_sample != (1 << info.shape.depth()) - 1) {
    add_notice(notices, "PNG has no place for the maximum of " +
                            std::to_string(info.shape.max_sample) + "; the samples are unchanged");
  }
  if (info.photometric == Photometric::min_is_white) {
    negate(page.planes[0].span());
    info.photometric = Photometric::min_is_black;
  }
  png::write(std::move(page), output);
}

}  // namespace

Raster to_shades(Page page, std::size_t number, std::string_view format) {
  if (page.info.is_signed) refuse(number, "has signed samples", format, "TIFF");
  if (page.planes.size() > 1) refuse(number, "has an alpha plane", format, "TIFF or PNG");
  if (page.info.photometric == Photometric::palette) {
    const std::vector<PaletteEntry> entries = used_entries(page);
    for (const auto& [red, green, blue] : entries) {
      if (red != green || red != blue)
        refuse(number, "has a colour palette", format, "TIFF or PNG");
    }
    return look_up(page.planes[0].view(), entries);
  }
  if (page.info.photometric == Photometric::min_is_white) negate(page.planes[0].span());
  return std::move(page.planes[0]);
}

Notices export_pages(const PageSource& pages, PageRange range, ExportFormat format,
                     ByteStore& output, Workers& workers) {
  if (range.count == 0 || !Extent{range.first, range.count}.within(pages.page_count())) {
    throw Error(ErrorKind::invalid_argument,
                "no such pages; the file has " + std::to_string(pages.page_count()));
  }
  Notices notices;
  if (format == ExportFormat::tiff) {
    tiff::write(pages, range, output, workers);
  } else if (format != ExportFormat::png) {
    export_pnm(pages, range, format, output, workers, notices);
  } else if (range.count == 1) {
    export_png(pages.page(range.first, workers), range.first, output, notices);
  } else {
    throw Error(ErrorKind::unsupported, "a PNG holds one page, not " + std::to_string(range.count) +
                                            "; choose one with --page, or write TIFF or PDF");
  }
  return notices;
}

}  // namespace qcodec
