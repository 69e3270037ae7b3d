#include "tools/benchmark/race.h"

#include <algorithm>

#include "codec/error.h"
#include "tools/benchmark/stopwatch.h"
#include "tools/common/image_folder.h"

namespace qcodec {

namespace {

Page gray_page(Raster plane) {
  Page page;
  page.info.shape = plane.shape();
  page.planes.push_back(std::move(plane));
  return page;
}

Document load_document(const std::filesystem::path& file, PageKind kind) {
  Document document = load_rgb_pages(file);
  if (kind == PageKind::colour) return document;
  if (!document.empty()) return {};
  for (NamedRaster& image : load_images(file)) {
    if (image.raster.shape().bilevel() == (kind == PageKind::bilevel))
      document.push_back(gray_page(std::move(image.raster)));
  }
  return document;
}

Document greens_of(const Document& document) {
  Document greens;
  for (const Page& page : document) {
    if (page.is_colour()) greens.push_back(gray_page(page.planes[1]));
  }
  return greens;
}

void take_turn(const Contender& contender, const Document& document, Result& best) {
  const Coded coded = timed(best.encode_seconds, [&] { return contender.encode(document); });
  best.bytes = 0;
  for (const Bytes& file : coded) best.bytes += static_cast<double>(file.size());
  if (contender.decode &&
      timed(best.decode_seconds, [&] { return contender.decode(coded, document); }) != document) {
    throw_damaged(contender.name + " did not give its pages back");
  }
}

}  // namespace

std::vector<Result> race(const std::vector<Contender>& contenders,
                         const std::filesystem::path& images, PageKind kind, int repeats) {
  std::vector<Contender> field = contenders;
  std::erase_if(field, [&](const Contender& contender) {
    return std::ranges::count(contender.takes, kind) == 0;
  });
  std::vector<Result> totals;
  for (const std::filesystem::path& file : files_in(images)) {
    const Document document = load_document(file, kind);
    if (document.empty()) continue;
    const Document greens = greens_of(document);
    std::vector<Result> best(field.size());
    for (int turn = 0; turn < repeats; ++turn) {
      for (std::size_t i = 0; i < field.size(); ++i)
        take_turn(field[i], field[i].takes_green_alone ? greens : document, best[i]);
    }
    totals.resize(field.size());
    for (std::size_t i = 0; i < field.size(); ++i) {
      totals[i].codec = field[i].name;
      totals[i].bytes += best[i].bytes;
      totals[i].encode_seconds += best[i].encode_seconds;
      totals[i].decode_seconds += best[i].decode_seconds;
      for (const Page& page : document)
        totals[i].pels += static_cast<double>(page.info.shape.pels());
    }
  }
  return totals;
}

}  // namespace qcodec
