#include "tools/reference/restoring.h"

#include <map>
#include <sstream>

#include "tools/reference/checksums.h"
#include "tools/reference/pnm.h"

namespace reference {
namespace {

constexpr Int kNoCompression = 0;
constexpr Int kDecimal = 8;

// The source's bytes that pages stand for, by offset.
class Extents {
 public:
  explicit Extents(Int total) : room_(total) {}

  Int room() const { return room_; }

  void add(std::uint64_t offset, std::string bytes) {
    require(std::ssize(bytes) <= room_, "the pages are larger than the source");
    room_ -= std::ssize(bytes);
    by_offset_.emplace(offset, std::move(bytes));
  }

  Bytes joined_with(View rest) const {
    Fields gaps(rest);
    Bytes source;
    const auto append = [&](const auto& more) {
      source.insert(source.end(), more.begin(), more.end());
    };
    for (const auto& [offset, bytes] : by_offset_) {
      require(offset >= source.size() && offset - source.size() <= gaps.left().size(),
              "an extent overlaps another or lies outside the source");
      append(gaps.bytes(static_cast<Int>(offset - source.size())));
      append(bytes);
    }
    append(gaps.left());
    return source;
  }

 private:
  Int room_;
  std::multimap<std::uint64_t, std::string> by_offset_;
};

struct Strip {
  Int top;
  Int bottom;  // The row after its last.
  Int size;
  Fields corrections;
  Fields padding;
};

void write_binary(const Image& image, Int bits, Strip& strip, std::ostream& out) {
  const Int row_size = ceil_div(image.shape().width * bits, 8);
  require(row_size * (strip.bottom - strip.top) == strip.size, "a strip has the wrong size");
  for (Int y = strip.top; y < strip.bottom; ++y) {
    SampleWriter row(out, bits);
    for (Int x = 0; x < image.shape().width; ++x) row.put(image.at(x, y));
    row.finish(row.needs_padding() && !strip.padding.empty() ? strip.padding.byte() : 0);
  }
}

// Some samples of a row, and what is written before each.
struct SpacingRun {
  Int samples;
  std::string spacing;
};

std::vector<SpacingRun> read_spacing(Fields& corrections, Int width) {
  std::vector<SpacingRun> runs;
  for (Int left = width; left > 0; left -= runs.back().samples) {
    runs.push_back({corrections.number(1, left, "a run of spacing"), ""});
    while (const Int code = corrections.number(0, 256, "a byte of spacing")) {
      runs.back().spacing.push_back(static_cast<char>(code - 1));
    }
  }
  return runs;
}

void write_decimal(const Image& image, Strip& strip, std::ostream& out) {
  const auto rows_to_pass = [&] {
    return strip.corrections.empty()
               ? strip.bottom
               : strip.corrections.number(0, strip.bottom, "a count of steps");
  };
  std::vector<SpacingRun> runs = {{image.shape().width, ""}};
  Int corrected_row = strip.top + rows_to_pass();
  Int written = 0;
  for (Int y = strip.top; y < strip.bottom; ++y) {
    if (y == corrected_row) {
      runs = read_spacing(strip.corrections, image.shape().width);
      corrected_row = y + 1 + rows_to_pass();
    }
    Int x = 0;
    for (const auto& [samples, spacing] : runs) {
      for (Int i = 0; i < samples; ++i) {
        const std::string text = spacing + std::to_string(image.at(x++, y));
        written += std::ssize(text);
        require(written <= strip.size, "a strip has the wrong size");
        out << text;
      }
    }
  }
  require(written == strip.size, "a strip has the wrong size");
}

void follow_recipe(const Image& image, View recipe, Extents& extents) {
  Fields fields(recipe);
  const Int flags = fields.number();
  const Int bits = fields.number(bit_length(image.shape().largest), 16, "a recipe's sample size");
  const Int compression = fields.number();
  const Int tile_width = fields.number();
  if (flags != 0 || tile_width != 0 || (compression != kNoCompression && compression != kDecimal)) {
    fail("a recipe for PNM has features of TIFF, which this decoder lacks");
  }
  const Int height = image.shape().height;
  const Int rows = clamp(fields.number(), 0, height);
  require(rows >= 1 && fields.number() == ceil_div(height, rows), "a recipe's grid is wrong");

  std::uint64_t end = 0;
  for (Int top = 0; top < height; top += rows) {
    const std::uint64_t offset = end + fields.any_number();
    Strip strip = {.top = top,
                   .bottom = min(top + rows, height),
                   .size = fields.number(0, extents.room(), "the size of an extent"),
                   .corrections = Fields(fields.string()),
                   .padding = Fields(fields.string())};
    std::ostringstream code;
    if (compression == kDecimal) {
      write_decimal(image, strip, code);
    } else {
      write_binary(image, bits, strip, code);
    }
    extents.add(offset, std::move(code).str());
    end = offset + strip.size;
  }
  fields.finish();
}

// For a first page without a recipe.
std::string as_netpbm_writes_it(const Page& page, const Image& image, Int room) {
  const bool is_pbm = page.shape.largest == 1 && page.photometric == Photometric::zero_is_white;
  require(page.shape.pels() / (is_pbm ? 8 : 1) <= room, "the pages are larger than the source");
  std::ostringstream file;
  if (is_pbm) {
    write_pbm(image, file);
  } else {
    write_pgm(image, file);
  }
  return std::move(file).str();
}

}  // namespace

void restore_pnm(const Container& container, std::ostream& out) {
  if (container.source.size > kSizeLimit) fail("the source is too large for this decoder");
  Extents extents(container.source.size - std::ssize(container.rest));
  require(extents.room() >= 0, "the rest is larger than the source");
  for (const Page& page : container.pages) {
    require(page.planes.size() == 1 && !page.is_signed, "a page is not one that PNM can hold");
    const Image image(page.planes[0], page.shape);
    if (page.recipe.empty() && &page == container.pages.data()) {
      extents.add(0, as_netpbm_writes_it(page, image, extents.room()));
    } else {
      follow_recipe(image, page.recipe, extents);
    }
  }
  const Bytes source = extents.joined_with(container.rest);
  require(extents.room() == 0 && std::ranges::equal(sha256(source), container.source.hash),
          "the source's size or hash fails");
  out.write(reinterpret_cast<const char*>(source.data()), std::ssize(source));
}

}  // namespace reference
