#include "imageio/pnm/image.h"

#include <algorithm>

#include "imageio/streams/decimal_text.h"

namespace qcodec::pnm {

namespace {

std::string read_word(PnmText& text) {
  text.skip_spacing();
  std::string word;
  while (!PnmText::is_space(text.peek())) word += static_cast<char>(text.get());
  return word;
}

int read_side(PnmText& text, const char* what) {
  return text.number(what, 1, RasterShape::kMaxSide);
}
int read_maxval(PnmText& text) { return text.number("maxval", 1, 0xFFFF); }

void read_pam_header(PnmText& text, Image& image) {
  for (;;) {
    const std::string word = read_word(text);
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
      while (text.peek() == ' ' || text.peek() == '\t') text.get();
      if (word == "TUPLTYPE" && !PnmText::is_space(text.peek())) image.tuple_type = read_word(text);
      text.skip_comment();
    }
  }
  if (image.shape.pels() == 0) throw_damaged("the PAM header gives no size");
}

void read_header(PnmText& text, Image& image) {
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

void skip_plain_raster(PnmText& text, const Image& image) {
  for (std::uint64_t n = image.shape.pels() * image.samples; n > 0; --n) {
    if (image.is_bitmap()) {
      text.bit();
    } else {
      text.number("sample", 0, image.shape.max_sample);
    }
  }
}

Extent find_raw_raster(const ByteSource& file, std::uint64_t offset, const Image& image) {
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

Channels channels_of(const Image& image) {
  const std::string& type = image.tuple_type;
  if (image.samples == 4 && type == "CMYK") return {ColourSpace::cmyk};
  if (image.samples >= 3 && !type.empty() && !type.starts_with("RGB"))
    return Channels::foreign(std::min<std::size_t>(image.samples, kMaxPlanes));
  Channels channels{image.samples >= 3 ? ColourSpace::rgb : ColourSpace::gray};
  if (image.samples % 2 == 0)
    channels.extra =
        type.empty() || type.ends_with("_ALPHA") ? Channel::alpha : Channel::unspecified;
  return channels;
}

}  // namespace

SourcePage Image::source_page() const {
  SourcePage page{{}, {}, {raster}};
  page.info.shape = shape;
  page.info.photometric = is_bitmap() ? Photometric::min_is_white : Photometric::min_is_black;
  StripLayout& layout = page.layout;
  layout.samples.bits = shape.wide() || is_plain() ? 16 : 8;
  if (is_bitmap()) layout.samples.bits = 1;
  page.info.channels = channels_of(*this);
  layout.samples.colours = static_cast<int>(page.info.channels.colours());
  layout.samples.alpha = page.info.channels.extra.has_value();
  layout.compression = is_plain() ? Compression::decimal : Compression::none;
  layout.rows = shape.height;
  return page;
}

bool recognise(ByteView start) {
  return start.size() >= 3 && start[0] == 'P' && start[1] >= '1' && start[1] <= '7' &&
         std::string_view(" \t\r\n#").find(static_cast<char>(start[2])) != std::string_view::npos;
}

std::optional<std::uint64_t> find_image(const ByteSource& file, std::uint64_t offset) {
  PieceReader input(file, {offset, file.size() - offset});
  PnmText text(input);
  while (PnmText::is_space(text.peek())) text.get();
  const std::uint64_t start = offset + input.position();
  const Bytes magic = file.read(start, std::min<std::uint64_t>(3, file.size() - start));
  if (!recognise(magic)) return std::nullopt;
  return start;
}

Image read_image(const ByteSource& file, std::uint64_t offset, const Limits& limits) {
  PieceReader input(file, {offset, file.size() - offset});
  PnmText text(input);
  Image image;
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

}  // namespace qcodec::pnm
