// PBM, PGM, PPM and PAM, raw and plain. A file may hold several images, one after another.

#include "imageio/pnm/format.h"

#include <algorithm>
#include <string>

#include "container/blank_page.h"
#include "imageio/base/recipe.h"
#include "imageio/base/shades.h"
#include "imageio/base/uncodable.h"
#include "imageio/streams/decimal_text.h"
#include "imageio/streams/restore_strips.h"

namespace qcodec::pnm {

namespace {

struct PnmImage {
  PageInfo page_info() const {
    PageInfo info;
    info.shape = shape;
    info.photometric = is_bitmap() ? Photometric::min_is_white : Photometric::min_is_black;
    return info;
  }

  StripLayout layout() const {
    StripLayout layout;
    layout.samples.bits = shape.wide() || is_plain() ? 16 : 8;
    if (is_bitmap()) layout.samples.bits = 1;
    layout.samples.colours = samples >= 3 ? 3 : 1;
    layout.samples.alpha = samples % 2 == 0;
    layout.compression = is_plain() ? Compression::decimal : Compression::none;
    layout.rows = shape.height;
    return layout;
  }

  bool is_bitmap() const { return kind == 1 || kind == 4; }
  bool is_plain() const { return kind <= 3; }

  int kind = 0;  // The digit after P.
  RasterShape shape;
  int samples = 1;
  Extent raster;
};

PnmImage usual_image(const PageInfo& info) {
  const bool bitmap = info.shape.bilevel() && info.photometric == Photometric::min_is_white;
  return {bitmap ? 4 : 5, info.shape, 1, {}};
}

Bytes usual_header(const PnmImage& image) {
  std::string text = std::string(image.is_bitmap() ? "P4\n" : "P5\n") +
                     std::to_string(image.shape.width) + " " + std::to_string(image.shape.height) +
                     "\n";
  if (!image.is_bitmap()) text += std::to_string(image.shape.max_sample) + "\n";
  return {text.begin(), text.end()};
}

int read_side(PnmText& text, const char* what) {
  return text.number(what, 1, RasterShape::kMaxSide);
}
int read_maxval(PnmText& text) { return text.number("maxval", 1, 0xFFFF); }

void read_pam_header(PnmText& text, PnmImage& image) {
  for (;;) {
    text.skip_spacing();
    std::string word;
    while (!PnmText::is_space(text.peek())) word += static_cast<char>(text.get());
    if (word == "ENDHDR") break;
    if (word == "WIDTH") {
      image.shape.width = read_side(text, "width");
    } else if (word == "HEIGHT") {
      image.shape.height = read_side(text, "height");
    } else if (word == "DEPTH") {
      image.samples = text.number("depth", 1, 0xFFFF);
    } else if (word == "MAXVAL") {
      image.shape.max_sample = read_maxval(text);
    } else {
      text.skip_comment();
    }
  }
  if (image.shape.pels() == 0) throw_damaged("the PAM header gives no size");
}

void read_header(PnmText& text, PnmImage& image) {
  text.get();
  image.kind = text.get() - '0';
  if (image.kind == 7) {
    read_pam_header(text, image);
    return;
  }
  image.samples = image.kind % 3 == 0 ? 3 : 1;
  image.shape.width = read_side(text, "width");
  image.shape.height = read_side(text, "height");
  if (!image.is_bitmap()) image.shape.max_sample = read_maxval(text);
}

bool recognise(ByteView start) {
  return start.size() >= 3 && start[0] == 'P' && start[1] >= '1' && start[1] <= '7' &&
         std::string_view(" \t\r\n#").find(static_cast<char>(start[2])) != std::string_view::npos;
}

// Where an image starts at `offset`, perhaps after white space.
std::optional<std::uint64_t> find_image(const ByteSource& file, std::uint64_t offset) {
  PieceReader input(file, {offset, file.size() - offset});
  PnmText text(input);
  while (PnmText::is_space(text.peek())) text.get();
  const std::uint64_t start = offset + input.position();
  const Bytes magic = file.read(start, std::min<std::uint64_t>(3, file.size() - start));
  if (!recognise(magic)) return std::nullopt;
  return start;
}

void skip_plain_raster(PnmText& text, const PnmImage& image) {
  for (std::uint64_t n = image.shape.pels() * image.samples; n > 0; --n) {
    if (image.is_bitmap()) {
      text.bit();
    } else {
      text.number("sample", 0, image.shape.max_sample);
    }
  }
}

Extent find_raw_raster(const ByteSource& file, std::uint64_t offset, const PnmImage& image) {
  const std::uint64_t row = image.is_bitmap() ? image.shape.row_bytes()
                                              : std::uint64_t{image.shape.wide() ? 2U : 1U} *
                                                    image.shape.width * image.samples;
  if (row > (file.size() - offset) / image.shape.height) {
    throw_damaged("the PNM file is cut short: its header claims " +
                  std::to_string(image.shape.width) + " x " + std::to_string(image.shape.height) +
                  " pels");
  }
  Extent raster{offset, row * image.shape.height};

  // One byte ends a header. Some write CR LF, which shows in a raster that leaves a byte over.
  if (raster.end() < file.size() && file.read(offset - 1, 2) == Bytes{'\r', '\n'} &&
      find_image(file, raster.end()) != raster.end()) {
    ++raster.offset;
  }
  return raster;
}

PnmImage read_image(const ByteSource& file, std::uint64_t offset, const Limits& limits) {
  PieceReader input(file, {offset, file.size() - offset});
  PnmText text(input);
  PnmImage image;
  read_header(text, image);
  limits.check_page_bytes(image.shape.bytes());
  if (image.is_plain()) {
    image.raster.offset = offset + input.position();
    skip_plain_raster(text, image);
    image.raster.size = offset + input.position() - image.raster.offset;
  } else {
    if (text.peek() == '#') text.skip_comment();
    if (!PnmText::is_space(text.get())) throw_damaged("the PNM header does not end in white space");
    image.raster = find_raw_raster(file, offset + input.position(), image);
  }
  return image;
}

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
  PageInfo info(std::size_t number) const override { return images_.at(number).page_info(); }
  Page page(std::size_t number, Workers& /*workers*/) const override {
    return import(number, {}).page;
  }

  ImportedPage import(std::size_t number, ImportOptions /*options*/) const override {
    const PnmImage& image = images_.at(number);
    if (image.samples > 4) throw Uncodable(std::to_string(image.samples) + " samples a pel");
    const StripGrid grid(image.layout(), image.shape);
    limits_.check_page_bytes(grid.raw_size());
    Page page = blank_page(image.page_info(), grid.layout().samples.planes(), limits_);
    StripRecipe recipe{grid.layout(), {}, {}};
    recipe.strips.push_back(grid.read(file_, image.raster, 0, page));
    drop_opaque_alpha(page);
    if (number == 0 && recipe.strips[0].padding.empty() && has_usual_header(image)) {
      return {std::move(page), {}, {{0, image.raster.end()}}, {}};
    }
    return {std::move(page), write_recipe(std::move(recipe)), {image.raster}, {}};
  }

 private:
  bool has_usual_header(const PnmImage& image) const {
    const Bytes usual = usual_header(usual_image(image.page_info()));
    return image.raster.offset == usual.size() && file_.read(0, usual.size()) == usual;
  }

  const ByteSource& file_;
  Limits limits_;
  std::vector<PnmImage> images_;
};

// Writes the first plane as Netpbm would: PBM if it is bilevel and min-is-white, else PGM. Returns
// the number of bytes.
std::uint64_t write_usual(const Page& page, ByteSink& sink) {
  const PnmImage image = usual_image(page.info);
  const Bytes header = usual_header(image);
  const StripGrid grid(image.layout(), image.shape);
  sink.write(header);
  grid.write(page, 0, {}, sink);
  return header.size() + grid.raw_size();
}

void restore(const Reader& qci, ByteSink& output, Workers& workers) {
  const bool usual =
      !qci.summary(0).planes.empty() && kind_of_recipe(qci.recipe(0)) == RecipeKind::usual_pnm;
  const std::uint64_t written = usual ? write_usual(qci.decode_page(0, workers), output) : 0;
  restore_strips(qci, output, workers, usual ? 1 : 0, written);
}

// `any` is PBM for a black and white page and PGM for others.
enum class Kind { any, pbm, pgm };

Page adapt(Page page, std::size_t number, Kind kind) {
  Page plain{page.info, {}};
  plain.planes.push_back(to_shades(std::move(page), number, kind == Kind::pbm ? "PBM" : "PGM"));
  plain.info.shape = plain.planes[0].shape();
  plain.info.photometric = Photometric::min_is_black;
  if (kind == Kind::pbm && !plain.info.shape.bilevel()) {
    throw_cannot_hold(number, "is gray", "PBM", "PGM, PNG or TIFF");
  }
  if (kind != Kind::pgm && plain.info.shape.bilevel()) {
    negate(plain.planes[0].span());
    plain.info.photometric = Photometric::min_is_white;
  }
  return plain;
}

template <Kind kKind>
void write(Conversion& pages, ByteStore& output) {
  pages.for_each([&](std::size_t number) { return adapt(pages.page(number), number, kKind); },
                 [&](std::size_t number, const Page& page) {
                   if (page.info.orientation != 1) {
                     pages.note(number,
                                "PNM has no place for an orientation; the pels are not turned");
                   }
                   write_usual(page, output);
                 });
}

constexpr Target kTargets[] = {{".pnm", Format::pnm, write<Kind::any>},
                               {".pbm", Format::pnm, write<Kind::pbm>},
                               {".pgm", Format::pnm, write<Kind::pgm>}};

}  // namespace

const SourceFormat kFormat = {.id = Format::pnm,
                              .name = "PNM",
                              .recognise = recognise,
                              .read = make_as<ImageFile, PnmFile>,
                              .restore = restore,
                              .targets = kTargets};

}  // namespace qcodec::pnm
