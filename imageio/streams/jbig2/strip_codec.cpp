// A JBIG2 page of generic regions, as one strip. Its corrections hold all of the stream but the
// regions' code. See docs/format/jbig2.md.

#include <algorithm>
#include <optional>

#include "codec/fields.h"
#include "imageio/streams/compression.h"
#include "imageio/streams/corrections.h"
#include "imageio/streams/jbig2/big_endian.h"
#include "imageio/streams/jbig2/region.h"
#include "imageio/streams/jbig2/segments.h"

namespace qcodec {

namespace jbig2 {
namespace {

// A region, and what has come since the one before.
struct Part {
  ByteView before;
  ByteView header;
  int rows = 0;
  Bytes corrections{};
  std::uint64_t code_size = 0;  // As much as our encoder reproduces.
};

template <typename Fields>
void transfer(Fields& fields, FieldsOf<Fields, Part>& part) {
  fields.sized(part.before, "the bytes before a region");
  fields.sized(part.header, "a region's header");
  fields.number(part.rows, 1, RasterShape::kMaxSide, "a region's height");
  fields.sized(part.corrections, "a region's corrections");
  fields.number(part.code_size, 0, UINT32_MAX, "a region's size");
}

// The page. Regions may hang over its edges, but together they have little more than its area.
class Canvas {
 public:
  explicit Canvas(const RowFormat& format)
      : page_({static_cast<int>(format.bits), format.rows, 1}),
        pels_left_(2 * page_.shape().pels() + (1 << 20)) {}

  ByteSpan row(int y) { return {page_.span().row(y), page_.shape().row_bytes()}; }

  void blacken() {
    for (int y = 0; y < page_.shape().height; ++y) {
      std::ranges::fill(row(y), 0xFF);
      row(y).back() = page_.shape().last_byte_mask();
    }
  }

  // Checks a region's size before anything is allocated for it.
  void admit(const RegionHeader& region) {
    if (region.shape.pels() > pels_left_)
      throw_bad_data("JBIG2 regions are larger than their page");
    pels_left_ -= region.shape.pels();
  }

  // Calls `fill(RasterSpan)` with white pels of the region's shape, and puts them on the page.
  template <typename Fill>
  void paint(const RegionHeader& region, Fill fill) {
    if (is_band(region)) {
      std::ranges::fill(band(region).data(), 0);
      return fill(band(region));
    }
    Raster pels(region.shape);
    fill(pels.span());
    for_each_pel(region, [&](int x, int y, int page_x, int page_y) {
      page_.span().set_sample(page_x, page_y, pels.view().sample(x, y));
    });
  }

  // Beyond the page's edges, the region is taken to be white.
  Bytes encode(const RegionHeader& region, ByteView corrections) {
    if (is_band(region)) return encode_region(region, band(region), corrections);
    Raster pels(region.shape);
    for_each_pel(region, [&](int x, int y, int page_x, int page_y) {
      pels.span().set_sample(x, y, page_.view().sample(page_x, page_y));
    });
    return encode_region(region, pels.view(), corrections);
  }

 private:
  bool is_band(const RegionHeader& region) const {
    return region.x == 0 && region.shape.width == page_.shape().width &&
           std::int64_t{region.y} + region.shape.height <= page_.shape().height;
  }

  RasterSpan band(const RegionHeader& region) {
    return page_.span().rows(static_cast<int>(region.y), region.shape.height);
  }

  template <typename Visit>
  void for_each_pel(const RegionHeader& region, Visit visit) const {
    const auto within = [](std::int64_t page_side, std::int64_t start, int side) {
      return static_cast<int>(std::clamp<std::int64_t>(page_side - start, 0, side));
    };
    const int columns = within(page_.shape().width, region.x, region.shape.width);
    const int rows = within(page_.shape().height, region.y, region.shape.height);
    for (int y = 0; y < rows; ++y) {
      for (int x = 0; x < columns; ++x)
        visit(x, y, static_cast<int>(region.x) + x, static_cast<int>(region.y) + y);
    }
  }

  Raster page_;
  std::uint64_t pels_left_;
};

// Regions cannot overlap if each lies below all earlier ones, or to the right of those in its tier.
class Tiers {
 public:
  void add(const RegionHeader& region) {
    if (region.y >= bottom_) {
      top_ = bottom_;
    } else if (region.y < top_ || region.x < right_) {
      throw Uncodable("JBIG2 regions that may overlap");
    }
    right_ = std::uint64_t{region.x} + region.shape.width;
    bottom_ = std::max(bottom_, std::uint64_t{region.y} + region.shape.height);
  }

 private:
  std::uint64_t top_ = 0;
  std::uint64_t bottom_ = 0;
  std::uint64_t right_ = 0;
};

// 7.4.8.5.
bool starts_black(ByteView page_information) {
  constexpr std::size_t kFlagsOffset = 16;
  constexpr unsigned kBlackFlag = 4;
  take_bytes(page_information, kFlagsOffset);
  return (take_number(page_information, 1) & kBlackFlag) != 0;
}

// Whether a region's pels show as they are on a page of one colour.
bool shows_unchanged(Combination combination, bool on_black) {
  const bool needs_black =
      combination == Combination::by_and || combination == Combination::by_xnor;
  return combination == Combination::replace || needs_black == on_black;
}

class PageDecoder final : public StripDecoder {
 public:
  PageDecoder(const RowFormat& format, PieceReader& input)
      : stream_(input.size()), canvas_(format), rows_only_(format.rows_only) {
    input.read(stream_);
    for (const Segment& segment : read_segments(stream_)) {
      if (segment.is_other_region()) throw Uncodable("JBIG2 symbols");
      if (segment.is_generic_region()) add_region(segment);
      if (segment.type == SegmentType::page_information) start_page(segment);
    }
    if (!on_black_) throw_bad_data("a JBIG2 stream has no page");
  }

  void read_row(ByteSpan row) override { std::ranges::copy(canvas_.row(y_++), row.begin()); }

  StripTrace finish() override {
    return {parts_.take(), replayed_, Replay::certain, FormatVersion::release2};
  }

 private:
  void start_page(const Segment& information) {
    if (on_black_) throw_bad_data("a JBIG2 stream has two pages");
    on_black_ = starts_black(information.data);
    if (*on_black_) canvas_.blacken();
  }

  void add_region(const Segment& segment) {
    ByteView code = segment.data;
    RegionHeader region = take_header(code);
    if (segment.most_rows == 0) return;
    region.shape.height = std::min<std::int64_t>(region.shape.height, segment.most_rows);
    if (!on_black_) throw_bad_data("a JBIG2 region comes before its page");
    if (!shows_unchanged(region.combination, *on_black_))
      throw Uncodable("a JBIG2 region that is inverted or hidden");
    tiers_.add(region);
    canvas_.admit(region);

    Part part{{stream_.data() + replayed_, segment.data.data()},
              {segment.data.data(), code.data()},
              region.shape.height};
    canvas_.paint(region,
                  [&](RasterSpan pels) { part.corrections = decode_region(region, code, pels); });
    if (rows_only_) return;
    // Encoders differ in how they end the code.
    part.code_size = common_prefix(code, canvas_.encode(region, part.corrections));
    transfer(parts_, part);
    replayed_ += part.before.size() + part.header.size() + part.code_size;
  }

  Bytes stream_;
  Canvas canvas_;
  bool rows_only_;
  std::optional<bool> on_black_;  // Once the page has started.
  Tiers tiers_;
  FieldWriter parts_;
  std::uint64_t replayed_ = 0;
  int y_ = 0;
};

class PageEncoder final : public StripEncoder {
 public:
  PageEncoder(const RowFormat& format, ByteView corrections, BitWriter& output)
      : canvas_(format),
        last_byte_mask_(0xFF << (-format.bits & 7)),
        parts_(corrections),
        output_(output) {}

  void write_row(ByteView row) override {
    const ByteSpan own = canvas_.row(y_++);
    std::ranges::copy(row, own.begin());
    own.back() &= last_byte_mask_;
  }

  void finish() override {
    while (!parts_.rest().empty()) {
      Part part;
      transfer(parts_, part);
      ByteView header = part.header;
      RegionHeader region = take_header(header);
      region.shape.height = part.rows;
      canvas_.admit(region);
      const Bytes code = canvas_.encode(region, part.corrections);
      if (part.code_size > code.size()) throw_damaged("a JBIG2 region does not fit its recipe");
      output_.put_bytes(part.before);
      output_.put_bytes(part.header);
      output_.put_bytes(ByteView(code).first(part.code_size));
    }
  }

 private:
  Canvas canvas_;
  std::uint8_t last_byte_mask_;
  FieldReader parts_;
  BitWriter& output_;
  int y_ = 0;
};

}  // namespace
}  // namespace jbig2

// A few bytes can give a blank page of any size, so no bound is stated.
const StripCodec kJbig2 = {.id = Compression::jbig2,
                           .decoder = make_as<StripDecoder, jbig2::PageDecoder>,
                           .encoder = make_as<StripEncoder, jbig2::PageEncoder>,
                           .suits = [](const SampleLayout& samples) {
                             return samples.bits == 1 && samples.samples() == 1;
                           }};

}  // namespace qcodec
