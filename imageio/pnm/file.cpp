// Reads and writes the Netpbm formats.

#include <algorithm>

#include "imageio/base/recipe.h"
#include "imageio/base/shades.h"
#include "imageio/base/uncodable.h"
#include "imageio/pnm/format.h"
#include "imageio/pnm/image.h"
#include "imageio/streams/strip_recipe.h"
#include "imageio/streams/usual_pnm.h"
#include "models/raster/operations.h"

namespace qcodec::pnm {

namespace {

class PnmFile final : public ImageFile {
 public:
  PnmFile(const ByteSource& file, const Limits& limits) : file_(file), limits_(limits) {
    for (std::optional<std::uint64_t> offset = 0; offset;) {
      limits.check_pages(images_.size() + 1);
      images_.push_back(read_image(file, *offset, limits));
      offset = find_image(file, images_.back().raster.end());
    }
  }

  bool is_compressed() const override { return false; }
  std::size_t page_count() const override { return images_.size(); }
  PageInfo info(std::size_t number) const override { return images_.at(number).source_page().info; }

  Page page(std::size_t number, Workers& /*workers*/) const override {
    return read_strips(file_, codable(number).source_page(), limits_);
  }

  ImportedPage import(std::size_t number, ImportOptions /*options*/) const override {
    const Image& image = codable(number);
    const SourcePage source = image.source_page();
    // Plain text is so long that its pels gain, however it is spaced.
    ImportedPage result = import_strips(file_, source, limits_, {.insist = true});
    const Bytes plainest = write_recipe({source.layout, {{image.raster, {}, {}}}});
    if (number > 0 || result.recipe != plainest || !has_usual_header(image)) return result;
    return {std::move(result.page), {}, {{0, image.raster.end()}}};
  }

 private:
  const Image& codable(std::size_t number) const {
    const Image& image = images_.at(number);
    if (image.samples > 4) throw Uncodable(std::to_string(image.samples) + " samples a pel");
    return image;
  }

  bool has_usual_header(const Image& image) const {
    const Bytes usual = UsualPnm(image.source_page().info).header();
    return image.raster.offset == usual.size() && file_.read(0, usual.size()) == usual;
  }

  const ByteSource& file_;
  Limits limits_;
  std::vector<Image> images_;
};

bool starts_as_usual(const Reader& qci) {
  return !qci.summary(0).info.is_carried() &&
         kind_of_recipe(qci.recipe(0)) == RecipeKind::usual_pnm;
}

// The values are the digits after P of the raw forms. `any` is the least that holds the page.
enum class Kind { any, pbm = 4, pgm, ppm };

template <Kind kKind>
bool is_source(const Reader& qci) {
  const auto is_of_kind = [](int digit) {
    return digit < 7 && digit % 3 == static_cast<int>(kKind) % 3;
  };
  // These bytes start with the first header that is not usual.
  const ByteSource& kept = qci.stored_source() ? *qci.stored_source() : qci.rest();
  const std::optional<std::uint64_t> start = find_image(kept, 0);
  if (start && !is_of_kind(kept.read(*start + 1, 1)[0] - '0')) return false;
  for (std::size_t number = 0; number < qci.page_count(); ++number) {
    const PageSummary page = qci.summary(number);
    const bool usual =
        qci.source().promise == Promise::same_pels || (number == 0 && starts_as_usual(qci));
    const bool colour =
        page.info.is_carried() || page.info.channels.is_colour() ||
        (!usual && read_recipe(qci, number, page.info.shape).layout.samples.samples() > 1);
    if (!is_of_kind(UsualPnm(page.info, colour).digit())) return false;
  }
  return true;
}

Page adapt(Page page, std::size_t number, Kind kind) {
  if (page.info.is_signed) throw_cannot_hold(number, "has signed samples", "PNM", "TIFF");
  flatten(page);
  make_min_is_black(page);
  if (page.is_colour() && (kind == Kind::pbm || kind == Kind::pgm)) {
    throw_cannot_hold(number, "is in colour", kind == Kind::pbm ? "PBM" : "PGM",
                      "PPM, TIFF or PNG");
  }
  if (kind == Kind::pbm && !page.info.shape.bilevel())
    throw_cannot_hold(number, "is gray", "PBM", "PGM, PNG or TIFF");
  if ((kind == Kind::any || kind == Kind::pbm) && page.info.shape.bilevel() && !page.is_colour()) {
    negate(page.planes[0].span());
    page.info.photometric = Photometric::min_is_white;
  }
  if (page.info.orientation != 1)
    page.notices.emplace_back("PNM has no place for an orientation; the pels are not turned");
  return page;
}

template <Kind kKind>
void write(Conversion& pages, ByteStore& output) {
  pages.for_each([&](std::size_t number) { return adapt(pages.page(number), number, kKind); },
                 [&](std::size_t number, const Page& page) {
                   pages.note(number, page);
                   UsualPnm(page.info, kKind == Kind::ppm || page.is_colour()).write(page, output);
                 });
}

constexpr Target kTargets[] = {{".pnm", Format::pnm, write<Kind::any>},
                               {".pbm", Format::pnm, write<Kind::pbm>, is_source<Kind::pbm>},
                               {".pgm", Format::pnm, write<Kind::pgm>, is_source<Kind::pgm>},
                               {".ppm", Format::pnm, write<Kind::ppm>, is_source<Kind::ppm>}};

}  // namespace

const SourceFormat kFormat = {.id = Format::pnm,
                              .name = name(Format::pnm),
                              .recognise = recognise,
                              .read = make_as<ImageFile, PnmFile>,
                              .has_unlisted_pages = true,
                              .targets = kTargets};

}  // namespace qcodec::pnm
