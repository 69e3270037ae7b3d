#include "container/bands/banded_code.h"

#include <algorithm>
#include <optional>
#include <type_traits>

#include "codec/fields.h"
#include "container/checksum.h"
#include "models/bilevel/template_model.h"
#include "models/edges/model.h"
#include "models/raster/operations.h"

namespace qcodec {

namespace {

struct BandedCode {
  std::vector<Band> pictures;
  ByteView of_edges;
  ByteView of_pictures;
};

template <typename Fields>
void transfer(Fields& fields, FieldsOf<Fields, std::vector<Band>>& pictures, int height) {
  fields.count(pictures, height, "number of pictures");
  int free_row = 0;
  for (auto& picture : pictures) {
    fields.number(picture.first, free_row, height - 1, "first row of a picture");
    fields.number(picture.height, 1, height - picture.first, "height of a picture");
    free_row = picture.end();
  }
}

Bytes write_bands(const BandedCode& parts, int height) {
  FieldWriter fields;
  transfer(fields, parts.pictures, height);
  if (parts.pictures.empty()) {
    fields.fixed(parts.of_edges, "code of the edges");
  } else {
    fields.sized(parts.of_edges, "code of the edges");
    fields.fixed(parts.of_pictures, "code of the pictures");
  }
  return fields.take();
}

BandedCode read_bands(ByteView code, int height) {
  BandedCode parts;
  FieldReader fields(code);
  transfer(fields, parts.pictures, height);
  if (parts.pictures.empty()) {
    parts.of_edges = fields.rest();
  } else {
    fields.sized(parts.of_edges, "code of the edges");
    parts.of_pictures = fields.rest();
  }
  if (total_height(parts.pictures) == height && !parts.of_edges.empty()) {
    throw_damaged("a stripe of pictures alone has code for edges");
  }
  return parts;
}

ChangeObserver adding_to(std::uint32_t& check) {
  return [&check](ChangeView rows) {
    const std::span<const Change> changes = rows.data();
    check = checksum({reinterpret_cast<const std::uint8_t*>(changes.data()), changes.size_bytes()},
                     check);
  };
}

void copy_rows(RasterView from, RasterSpan to, const BandSettings& settings) {
  if (settings.inverted) return invert(from, to);
  std::ranges::copy(from.data(), to.row(0));
}

void copy_rows(ChangeView from, RasterSpan to, const BandSettings& settings) {
  paint(from, to, settings.inverted, settings.target);
}

// The pictures as one raster, as `template` sees them. `scratch` holds it, unless `rows` do.
template <typename View>
RasterView join_pictures(View rows, const std::vector<Band>& pictures, const BandSettings& settings,
                         Raster& scratch) {
  if constexpr (std::is_same_v<View, RasterView>) {
    if (pictures.size() == 1 && !settings.inverted) {
      return rows.rows(pictures[0].first, pictures[0].height);
    }
  }
  scratch = Raster({rows.width, total_height(pictures)});
  int y = 0;
  for (const auto& [first, height] : pictures) {
    copy_rows(rows.rows(first, height), scratch.span().rows(y, height), settings);
    y += height;
  }
  return scratch.view();
}

template <typename View>
CheckedCode encode_any_bands(View rows, const std::vector<Band>& pictures,
                             const BandSettings& settings) {
  std::uint32_t edges_check = 0;
  Bytes of_edges;
  if (total_height(pictures) < rows.height) {
    EdgesEncoder encoder(rows.width, settings, settings.inverted, adding_to(edges_check));
    for (const Band& band : bands_around(pictures, rows.height)) {
      encoder.add(rows.rows(band.first, band.height));
    }
    of_edges = encoder.finish();
  }
  if (pictures.empty()) return {write_bands({{}, of_edges, {}}, rows.height), edges_check};

  Raster scratch;
  const RasterView joined = join_pictures(rows, pictures, settings, scratch);
  const Bytes of_pictures = encode_halftone(joined, settings);
  return {write_bands({pictures, of_edges, of_pictures}, rows.height),
          edges_check ^ checksum(joined.data())};
}

// Decodes the pictures into their places in `rows`, as far as the code goes.
std::uint32_t decode_pictures(const BandedCode& parts, RasterSpan rows,
                              const BandSettings& settings) {
  if (parts.pictures.size() == 1 && !settings.inverted) {
    const RasterSpan picture = rows.rows(parts.pictures[0].first, parts.pictures[0].height);
    decode_template(parts.of_pictures, picture, settings);
    return checksum(picture.data());
  }
  Raster joined({rows.width, total_height(parts.pictures)});
  const auto put_in_place = [&] {
    int y = 0;
    for (const auto& [first, height] : parts.pictures) {
      copy_rows(joined.view().rows(y, height), rows.rows(first, height), settings);
      y += height;
    }
  };
  try {
    decode_template(parts.of_pictures, joined.span(), settings);
  } catch (const Error&) {
    put_in_place();
    throw;
  }
  put_in_place();
  return checksum(joined.view().data());
}

std::vector<int> row_numbers(const std::vector<Band>& bands) {
  std::vector<int> numbers;
  for (const Band& band : bands) {
    for (int y = band.first; y < band.end(); ++y) numbers.push_back(y);
  }
  return numbers;
}

}  // namespace

std::vector<Band> pictures_within(const std::vector<Band>& pictures, Band stripe) {
  std::vector<Band> within;
  for (auto picture = std::ranges::upper_bound(pictures, stripe.first, {}, &Band::end);
       picture != pictures.end() && picture->first < stripe.end(); ++picture) {
    const int first = std::max(picture->first, stripe.first);
    within.push_back({first - stripe.first, std::min(picture->end(), stripe.end()) - first});
  }
  return within;
}

CheckedCode encode_bands(RasterView rows, const std::vector<Band>& pictures,
                         const BandSettings& settings) {
  return encode_any_bands(rows, pictures, settings);
}

CheckedCode encode_bands(ChangeView rows, const std::vector<Band>& pictures,
                         const BandSettings& settings) {
  return encode_any_bands(rows, pictures, settings);
}

std::uint32_t decode_bands(ByteView code, RasterSpan rows, const BandSettings& settings) {
  const BandedCode parts = read_bands(code, rows.height);
  std::uint32_t check = 0;
  if (total_height(parts.pictures) < rows.height) {
    EdgesDecoder decoder(parts.of_edges, rows.width, settings, settings.inverted, adding_to(check));
    for (const Band& band : bands_around(parts.pictures, rows.height)) {
      decoder.read(rows.rows(band.first, band.height));
    }
    decoder.finish();
  }
  return parts.pictures.empty() ? check : check ^ decode_pictures(parts, rows, settings);
}

std::uint32_t decode_bands(ByteView code, int height, ChangeRows& rows,
                           const BandSettings& settings) {
  const BandedCode parts = read_bands(code, height);
  Raster joined({rows.width(), total_height(parts.pictures)});
  if (!parts.pictures.empty()) decode_template(parts.of_pictures, joined.span(), settings);

  std::uint32_t check = 0;
  std::optional<EdgesDecoder> decoder;
  if (joined.shape().height < height) {
    decoder.emplace(parts.of_edges, rows.width(), settings, settings.inverted, adding_to(check));
  }
  const int top = rows.height();
  const auto read_edges_until = [&](int y) {
    if (rows.height() < top + y) decoder->read(top + y - rows.height(), rows);
  };
  int joined_row = 0;
  for (const Band& picture : parts.pictures) {
    read_edges_until(picture.first);
    rows.append(joined.view().rows(joined_row, picture.height), settings.inverted, settings.target);
    joined_row += picture.height;
  }
  read_edges_until(height);
  if (decoder) decoder->finish();
  return check ^ checksum(joined.view().data());
}

std::vector<Band> read_pictures(ByteView code, int height) {
  return read_bands(code, height).pictures;
}

void measure_bands(RasterView rows, const std::vector<Band>& pictures, const BandSettings& settings,
                   CostMap& costs) {
  const std::vector<Band> others = bands_around(pictures, rows.height);
  costs.select_rows(row_numbers(others));
  EdgesEncoder encoder(rows.width, settings, settings.inverted, {}, &costs);
  for (const Band& band : others) encoder.add(rows.rows(band.first, band.height));
  if (pictures.empty()) return;
  costs.select_rows(row_numbers(pictures));
  Raster scratch;
  measure_halftone(join_pictures(rows, pictures, settings, scratch), settings, costs);
}

}  // namespace qcodec
