#include "models/bands/model.h"

#include <algorithm>
#include <optional>
#include <type_traits>

#include "codec/fields.h"
#include "models/bands/halftone_search.h"
#include "models/bilevel/template_model.h"
#include "models/edges/model.h"
#include "models/raster/operations.h"

namespace qcodec {

namespace {

struct BandedCode {
  std::vector<Band> halftones;
  ByteView of_edges;
  ByteView of_halftones;
};

template <typename Fields>
void transfer(Fields& fields, FieldsOf<Fields, std::vector<Band>>& halftones, int height) {
  fields.count(halftones, height, "number of halftones");
  int free_row = 0;
  for (auto& halftone : halftones) {
    fields.number(halftone.first, free_row, height - 1, "first row of a halftone");
    fields.number(halftone.height, 1, height - halftone.first, "height of a halftone");
    free_row = halftone.end();
  }
}

Bytes write_bands(const BandedCode& parts, int height) {
  FieldWriter fields;
  transfer(fields, parts.halftones, height);
  if (parts.halftones.empty()) {
    fields.fixed(parts.of_edges, "code of the edges");
  } else {
    fields.sized(parts.of_edges, "code of the edges");
    fields.fixed(parts.of_halftones, "code of the halftones");
  }
  return fields.take();
}

BandedCode read_bands(ByteView code, int height) {
  BandedCode parts;
  FieldReader fields(code);
  transfer(fields, parts.halftones, height);
  if (parts.halftones.empty()) {
    parts.of_edges = fields.rest();
  } else {
    fields.sized(parts.of_edges, "code of the edges");
    parts.of_halftones = fields.rest();
  }
  if (total_height(parts.halftones) == height && !parts.of_edges.empty()) {
    throw_damaged("a stripe of halftones alone has code for edges");
  }
  return parts;
}

std::uint32_t check_of(ByteView bytes, const ModelSettings& settings, std::uint32_t so_far = 0) {
  return settings.checksum ? settings.checksum(bytes, so_far) : 0;
}

ChangeObserver adding_to(std::uint32_t& check, const ModelSettings& settings) {
  return [&](ChangeView rows) {
    const std::span<const Change> changes = rows.data();
    check = check_of({reinterpret_cast<const std::uint8_t*>(changes.data()), changes.size_bytes()},
                     settings, check);
  };
}

void copy_rows(RasterView from, RasterSpan to, const ModelSettings& settings) {
  if (settings.inverted) return invert(from, to);
  std::ranges::copy(from.data(), to.row(0));
}

void copy_rows(ChangeView from, RasterSpan to, const ModelSettings& settings) {
  paint(from, to, settings.inverted, settings.target);
}

// The halftones as one raster, as `template` sees them. `scratch` holds it, unless `rows` do.
template <typename View>
RasterView join_halftones(View rows, const std::vector<Band>& halftones,
                          const ModelSettings& settings, Raster& scratch) {
  if constexpr (std::is_same_v<View, RasterView>) {
    if (halftones.size() == 1 && !settings.inverted) {
      return rows.rows(halftones[0].first, halftones[0].height);
    }
  }
  scratch = Raster({rows.width, total_height(halftones)});
  int y = 0;
  for (const auto& [first, height] : halftones) {
    copy_rows(rows.rows(first, height), scratch.span().rows(y, height), settings);
    y += height;
  }
  return scratch.view();
}

template <typename View>
StripeCode encode_form(View rows, const ModelSettings& settings) {
  const std::vector<Band> halftones(settings.halftones.begin(), settings.halftones.end());
  std::uint32_t edges_check = 0;
  Bytes of_edges;
  if (total_height(halftones) < rows.height) {
    EdgesEncoder encoder(rows.width, settings, settings.inverted, adding_to(edges_check, settings));
    for (const Band& band : bands_around(halftones, rows.height)) {
      encoder.add(rows.rows(band.first, band.height));
    }
    of_edges = encoder.finish();
  }
  if (halftones.empty()) return {write_bands({{}, of_edges, {}}, rows.height), edges_check};

  Raster scratch;
  const RasterView joined = join_halftones(rows, halftones, settings, scratch);
  const Bytes of_halftones = encode_halftone(joined, settings);
  return {write_bands({halftones, of_edges, of_halftones}, rows.height),
          edges_check ^ check_of(joined.data(), settings)};
}

// Decodes the halftones into their places in `rows`, as far as the code goes.
std::uint32_t decode_halftones(const BandedCode& parts, RasterSpan rows,
                               const ModelSettings& settings) {
  if (parts.halftones.size() == 1 && !settings.inverted) {
    const RasterSpan halftone = rows.rows(parts.halftones[0].first, parts.halftones[0].height);
    decode_template(parts.of_halftones, halftone, settings);
    return check_of(halftone.data(), settings);
  }
  Raster joined({rows.width, total_height(parts.halftones)});
  const auto put_in_place = [&] {
    int y = 0;
    for (const auto& [first, height] : parts.halftones) {
      copy_rows(joined.view().rows(y, height), rows.rows(first, height), settings);
      y += height;
    }
  };
  try {
    decode_template(parts.of_halftones, joined.span(), settings);
  } catch (const Error&) {
    put_in_place();
    throw;
  }
  put_in_place();
  return check_of(joined.view().data(), settings);
}

std::vector<int> row_numbers(const std::vector<Band>& bands) {
  std::vector<int> numbers;
  for (const Band& band : bands) {
    for (int y = band.first; y < band.end(); ++y) numbers.push_back(y);
  }
  return numbers;
}

// The edges come first, so that damage to the halftones does not cost them too.
std::uint32_t decode_form(ByteView code, RasterSpan rows, const ModelSettings& settings) {
  const BandedCode parts = read_bands(code, rows.height);
  std::uint32_t check = 0;
  if (total_height(parts.halftones) < rows.height) {
    EdgesDecoder decoder(parts.of_edges, rows.width, settings, settings.inverted,
                         adding_to(check, settings));
    for (const Band& band : bands_around(parts.halftones, rows.height)) {
      decoder.read(rows.rows(band.first, band.height));
    }
    decoder.finish();
  }
  return parts.halftones.empty() ? check : check ^ decode_halftones(parts, rows, settings);
}

// Changes can only be appended, so the halftones must be at hand.
std::uint32_t decode_form(ByteView code, NewChanges stripe, const ModelSettings& settings) {
  ChangeRows& rows = *stripe.changes;
  const int height = stripe.height;
  const BandedCode parts = read_bands(code, height);
  Raster joined({rows.width(), total_height(parts.halftones)});
  if (!parts.halftones.empty()) decode_template(parts.of_halftones, joined.span(), settings);

  std::uint32_t check = 0;
  std::optional<EdgesDecoder> decoder;
  if (joined.shape().height < height) {
    decoder.emplace(parts.of_edges, rows.width(), settings, settings.inverted,
                    adding_to(check, settings));
  }
  const int top = rows.height();
  const auto read_edges_until = [&](int y) {
    if (rows.height() < top + y) decoder->read(top + y - rows.height(), rows);
  };
  int joined_row = 0;
  for (const Band& halftone : parts.halftones) {
    read_edges_until(halftone.first);
    rows.append(joined.view().rows(joined_row, halftone.height), settings.inverted,
                settings.target);
    joined_row += halftone.height;
  }
  read_edges_until(height);
  if (decoder) decoder->finish();
  return check ^ check_of(joined.view().data(), settings);
}

}  // namespace

PlanePlan plan_bands(const Rows& plane, const ModelSettings& settings) {
  const RasterShape shape = shape_of(plane);
  std::vector<Band> halftones = find_halftones(plane, settings.inverted, settings.target);
  // A template that starts again has to learn a halftone again.
  const bool longer = total_height(halftones) > shape.height / 2;
  return {longer ? even_stripe_rows<2 * kBilevelStripePels>(shape) : kEdgesModel.stripe_rows(shape),
          std::move(halftones)};
}

StripeCode encode_bands(const Rows& stripe, const ModelSettings& settings) {
  return std::visit([&](auto form) { return encode_form(form, settings); }, stripe);
}

OwnCheck decode_bands(ByteView code, const RowsToFill& stripe, const ModelSettings& settings) {
  return std::visit([&](auto form) { return decode_form(code, form, settings); }, stripe);
}

void measure_bands(RasterView stripe, ByteView code, const ModelSettings& settings,
                   CostMap& costs) {
  std::vector<Band> halftones;
  if (!code.empty()) halftones = read_bands(code, stripe.height).halftones;
  const std::vector<Band> others = bands_around(halftones, stripe.height);
  costs.select_rows(row_numbers(others));
  EdgesEncoder encoder(stripe.width, settings, settings.inverted, {}, &costs);
  for (const Band& band : others) encoder.add(stripe.rows(band.first, band.height));
  if (halftones.empty()) return;
  costs.select_rows(row_numbers(halftones));
  Raster scratch;
  measure_halftone(join_halftones(stripe, halftones, settings, scratch), settings, costs);
}

}  // namespace qcodec
