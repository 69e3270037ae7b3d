#include "tools/reference/restoring/restoring.h"

#include <sstream>

#include "tools/reference/checksums.h"
#include "tools/reference/pnm.h"
#include "tools/reference/restoring/pdf.h"
#include "tools/reference/restoring/png.h"
#include "tools/reference/restoring/strips.h"

namespace reference {
namespace {

// For a first page without a recipe.
Bytes as_netpbm_writes_it(const Page& page, const Image& image) {
  limit_size(row_size(page.shape) * page.shape.height, "the source");
  std::ostringstream file;
  if (page.shape.largest == 1 && page.photometric == Photometric::zero_is_white) {
    write_pbm(image, file);
  } else {
    write_pgm(image, file);
  }
  Bytes bytes;
  append_text(bytes, file.view());
  return bytes;
}

// The rest, with the pages' extents in their places.
Bytes with_extents(const Container& container, View rest) {
  std::vector<Extent> extents;
  Int room = container.source.size - std::ssize(rest);
  const auto add = [&](Extent extent) {
    room -= std::ssize(extent.bytes);
    require(room >= 0, "the pages are larger than the source");
    if (!extent.bytes.empty()) extents.push_back(std::move(extent));
  };
  PageDecoder decoder;
  for (const Page& page : container.pages) {
    if (page.planes.empty()) continue;
    const Images images = decoder.decode(page);
    if (container.source.format == Format::pdf) {
      add(pdf_page_extent(page, images));
    } else if (page.recipe.empty() && &page == container.pages.data()) {
      add({0, as_netpbm_writes_it(page, images[0])});
    } else {
      for (Extent& extent : follow_strip_recipe(page.recipe, page, images)) add(std::move(extent));
    }
  }

  std::ranges::sort(extents, {}, &Extent::offset);
  Fields gaps(rest);
  Bytes source;
  for (const auto& [offset, bytes] : extents) {
    require(offset >= source.size() && offset - source.size() <= gaps.left().size(),
            "an extent overlaps another or lies outside the source");
    append(source, gaps.bytes(static_cast<Int>(offset - source.size())));
    append(source, bytes);
  }
  append(source, gaps.left());
  return source;
}

Bytes same_file(const Container& container) {
  const auto& [source, pages, rest, stored_source] = container;
  if (stored_source) return {stored_source->begin(), stored_source->end()};
  const bool rest_is_as_long = std::ssize(rest) == source.size;
  if (source.format == Format::pdf && !rest_is_as_long) {
    return with_extents(container, pdf_rest(rest));
  }
  if (pages.empty() || (rest_is_as_long && pages[0].recipe.empty())) return rest;
  switch (source.format) {
    case Format::png:
      require(pages.size() == 1 && !pages[0].planes.empty(), "a PNG does not have one page");
      return restore_png(pages[0], PageDecoder().decode(pages[0]), rest);
    case Format::tiff:
    case Format::pnm:
    case Format::bmp:
      return with_extents(container, rest);
    default:
      fail_unknown("way to restore the source format", static_cast<Int>(source.format));
  }
}

}  // namespace

Bytes restore(const Container& container) {
  const Source& source = container.source;
  if (source.format == Format::none) fail("it holds pels alone, and has no source to restore");
  if (source.promise != Promise::same_file) {
    const std::string kept = source.promise == Promise::same_image ? "image" : "pels";
    fail("it promises the same " + kept + ", so its source cannot be restored byte for byte");
  }
  limit_size(source.size, "the source");
  Bytes bytes = same_file(container);
  require(std::ssize(bytes) == source.size && std::ranges::equal(sha256(bytes), source.hash),
          "the source's size or hash fails");
  return bytes;
}

}  // namespace reference
