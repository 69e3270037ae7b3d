#include "imageio/tiff/format.h"

#include <algorithm>

#include "imageio/base/shades.h"
#include "imageio/streams/grid.h"
#include "imageio/tiff/copy.h"
#include "imageio/tiff/meaning.h"

namespace qcodec::tiff {

namespace {

using Values = std::vector<std::uint64_t>;

// Thrown to start the file again in another dialect.
struct WrongDialect : std::exception {
  explicit WrongDialect(Dialect dialect) : wanted(dialect) {}

  Dialect wanted;
};

StripLayout choose_layout(const Page& page, Dialect dialect) {
  constexpr std::size_t kStripBytes = 1 << 18;
  const RasterShape& shape = page.info.shape;
  StripLayout layout;
  layout.samples = {shape.depth(), static_cast<int>(page.info.channels.colours()),
                    page.info.channels.extra.has_value(), dialect.little_endian};
  if (layout.samples.row_bits(1) == 1) {
    layout.compression = Compression::g4;
    layout.rows = shape.height;
  } else {
    layout.compression = Compression::lzw;
    layout.differenced = shape.depth() % 8 == 0 && page.info.photometric != Photometric::palette;
    layout.rows =
        std::clamp<int>(kStripBytes / layout.samples.row_bytes(shape.width), 1, shape.height);
  }
  return layout;
}

// TIFF has no metre, so that becomes 100 centimetres.
void add_resolution(const Resolution& resolution, Fields& fields) {
  const auto rational = [&](Rational value) {
    const std::uint64_t scale = resolution.unit == ResolutionUnit::metre ? 100 : 1;
    Values terms = {value.numerator, value.denominator * scale};
    for (; terms[1] > UINT32_MAX; terms[1] /= 2) terms[0] /= 2;
    return Field{Type::rational, terms};
  };
  fields[Tag::x_resolution] = rational(resolution.x);
  fields[Tag::y_resolution] = rational(resolution.y);
  std::uint64_t unit = resolution.unit == ResolutionUnit::inch ? 2 : 3;
  if (resolution.unit == ResolutionUnit::none) unit = 1;
  fields[Tag::resolution_unit].values = {unit};
}

void add_palette(const PageInfo& info, Fields& fields) {
  const std::size_t size = std::size_t{1} << info.shape.depth();
  Values& map = fields[Tag::color_map].values;
  map.resize(3 * size);
  for (std::size_t i = 0; i < 3 * std::min(size, info.palette.size()); ++i) {
    map[i % 3 * size + i / 3] = info.palette[i / 3][i % 3];
  }
}

Interpretation interpretation_of(const PageInfo& info) {
  if (info.photometric == Photometric::palette) return kPalette;
  if (info.channels.space == ColourSpace::rgb) return kRgb;
  if (info.channels.space == ColourSpace::cmyk) return kInks;
  return info.photometric == Photometric::min_is_white ? kMinIsWhite : kMinIsBlack;
}

ExtraSample extra_sample_of(Channel extra) {
  if (extra == Channel::unspecified) return kUnspecified;
  return extra == Channel::premultiplied_alpha ? kAssociatedAlpha : kUnassociatedAlpha;
}

Fields describe_page(const PageInfo& info, const StripLayout& layout) {
  Fields fields;
  const auto set = [&](Tag tag, std::uint64_t value, std::size_t count = 1) {
    fields[tag] = {value > 0xFFFF ? Type::uint32 : Type::uint16, Values(count, value)};
  };
  const int samples = layout.samples.samples();
  set(Tag::image_width, info.shape.width);
  set(Tag::image_length, info.shape.height);
  set(Tag::bits_per_sample, layout.samples.bits, samples);
  set(Tag::compression, layout.compression == Compression::g4 ? 4 : 5);
  set(Tag::photometric, interpretation_of(info));
  if (info.auxiliary) fields[Tag::new_subfile_type] = {Type::uint32, {1}};
  set(Tag::samples_per_pixel, samples);
  set(Tag::rows_per_strip, layout.rows);
  set(Tag::planar_configuration, 1);
  if (info.orientation != 1) set(Tag::orientation, info.orientation);
  if (info.shape.max_sample != (1 << layout.samples.bits) - 1) {
    set(Tag::max_sample_value, info.shape.max_sample, samples);
  }
  if (layout.differenced) set(Tag::predictor, 2);
  if (info.channels.space == ColourSpace::foreign && samples > 1) {
    set(Tag::extra_samples, kUnspecified, samples - 1);
  } else if (info.channels.extra) {
    set(Tag::extra_samples, extra_sample_of(*info.channels.extra));
  }
  if (info.is_signed) set(Tag::sample_format, 2, samples);
  if (info.resolution) add_resolution(*info.resolution, fields);
  if (info.photometric == Photometric::palette) add_palette(info, fields);
  return fields;
}

PackedPage pack(const Page& page, Dialect dialect, Workers& workers) {
  const StripGrid grid(choose_layout(page, dialect), page.info.shape);
  PackedPage packed;
  packed.dialect = dialect;
  packed.fields = describe_page(page.info, grid.layout());
  packed.strips.resize(grid.count());
  workers.for_each(grid.count(), [&](std::size_t i) {
    MemoryStore code;
    grid.write(page, i, {}, code);
    packed.strips[i] = code.take();
    packed.strips[i].shrink_to_fit();
  });
  return packed;
}

// Viewers ignore MaxSampleValue, and few show depths of 3, 5, 6 or 7 bits.
void make_showable(Page& page) {
  const RasterShape& shape = page.info.shape;
  if (page.info.photometric == Photometric::palette || page.info.is_signed) return;
  const bool fills_its_bits = shape.max_sample == (1 << shape.depth()) - 1;
  if (!fills_its_bits || (!shape.wide() && 8 % shape.depth() != 0))
    spread(page, shape.wide() ? 16 : 8);
}

PackedPage pack_or_copy(Conversion& pages, std::size_t number, Dialect dialect) {
  if (const auto copy = pages.source.undecoded_as<PackedPage>(number)) return std::move(*copy);
  Page page = pages.page_as_marked(number);
  if (pages.aim == Aim::show) make_showable(page);
  if (page.info.channels.space == ColourSpace::foreign)
    pages.note(number, "its colour space is unknown, so the samples are written as plain bands");
  pages.note(number, page);
  return pack(page, dialect, pages.workers);
}

// Writes each page as its strips, the values too long for its directory, and the directory.
class FileWriter {
 public:
  FileWriter(Dialect dialect, ByteStore& output) : dialect_(dialect), output_(output) {
    Bytes header(2, dialect.little_endian ? 'I' : 'M');
    dialect.put(header, dialect.big ? 43 : 42, 2);
    if (dialect.big) {
      dialect.put(header, dialect.offset_size(), 2);
      dialect.put(header, 0, 2);
    }
    link_ = header.size();
    header.resize(dialect.header_size());
    output.write(header);
  }

  void add(PackedPage page) {
    const Type type = dialect_.big ? Type::uint64 : Type::uint32;
    const bool tiled = page.fields.contains(Tag::tile_width);
    Field& offsets = page.fields[tiled ? Tag::tile_offsets : Tag::strip_offsets] = {type, {}};
    Field& sizes = page.fields[tiled ? Tag::tile_byte_counts : Tag::strip_byte_counts] = {type, {}};
    for (const Bytes& strip : page.strips) {
      offsets.values.push_back(output_.size());
      sizes.values.push_back(strip.size());
      output_.write(strip);
    }
    align();

    Bytes directory;
    dialect_.put(directory, page.fields.size(), dialect_.entry_count_size());
    for (const auto& [tag, field] : page.fields) add_entry(tag, field, directory);
    Bytes link;
    dialect_.put(link, output_.size(), dialect_.offset_size());
    output_.write_at(link_, link);
    link_ = output_.size() + directory.size();
    dialect_.put(directory, 0, dialect_.offset_size());
    output_.write(directory);
  }

 private:
  void align() { output_.write(Bytes(output_.size() % 2)); }

  void add_entry(Tag tag, const Field& field, Bytes& directory) {
    const int terms = field.terms();
    Bytes value;
    for (const auto term : field.values) dialect_.put(value, term, size_of(field.type) / terms);
    const std::size_t word = dialect_.offset_size();
    dialect_.put(directory, static_cast<int>(tag), 2);
    dialect_.put(directory, static_cast<int>(field.type), 2);
    dialect_.put(directory, field.values.size() / terms, word);
    if (value.size() <= word) {
      value.resize(word);
      append(directory, value);
    } else {
      dialect_.put(directory, output_.size(), word);
      output_.write(value);
      align();
    }
  }

  Dialect dialect_;
  ByteStore& output_;
  std::uint64_t link_;  // Where the next directory's offset goes.
};

}  // namespace

void write(Conversion& pages, ByteStore& output, std::uint64_t classic_limit) {
  for (Dialect dialect;;) {
    FileWriter writer(dialect, output);
    try {
      pages.for_each([&](std::size_t number) { return pack_or_copy(pages, number, dialect); },
                     [&](std::size_t, PackedPage page) {
                       Dialect wanted = page.dialect;
                       writer.add(std::move(page));
                       wanted.big |= dialect.big || output.size() > classic_limit;
                       if (wanted != dialect) throw WrongDialect(wanted);
                     });
      return;
    } catch (const WrongDialect& restart) {
      dialect = restart.wanted;
      output.clear();
    }
  }
}

}  // namespace qcodec::tiff
