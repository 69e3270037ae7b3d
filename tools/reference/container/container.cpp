#include "tools/reference/container/container.h"

#include "tools/reference/checksums.h"
#include "tools/reference/container/levels.h"
#include "tools/reference/container/packed_bytes.h"
#include "tools/reference/container/sections.h"

namespace reference {
namespace {

constexpr std::uint8_t kSignature[] = {0x89, 'Q', 'C', 'I'};
constexpr Int kPieceSize = 1048576;

std::vector<Colour> read_palette(View string) {
  if (string.empty()) return {};
  const Bytes b = unpack(string, 6 * 65536);
  require(b.size() % 6 == 0, "a palette ends within an entry");
  const Int n = std::ssize(b) / 2;
  std::vector<Colour> palette(n / 3);
  Colour high = {};
  for (Int i = 0; i < n; ++i) {
    high[i % 3] = (b[i] + high[i % 3]) % 256;
    palette[i / 3][i % 3] = 256 * high[i % 3] + (b[n + i] + high[i % 3]) % 256;
  }
  return palette;
}

bool suits_its_model(const Plane& plane) {
  switch (plane.model) {
    case Model::stored:
      return plane.coder == Coder::none;
    case Model::seven_pel:
    case Model::template_pels:
    case Model::edges:
      return plane.largest_seen == 1 && is_binary(plane.coder);
    case Model::gray:
      return plane.largest_seen >= 2 && (is_binary(plane.coder) || plane.coder == Coder::lanes);
    case Model::bilevel_mix:
    case Model::bilevel_mix_2:
      return plane.largest_seen == 1 && plane.coder == Coder::range;
    case Model::gray_mix:
      return plane.largest_seen >= 2 && plane.coder == Coder::range;
    default:
      return false;
  }
}

Plane read_plane(Fields& fields, const Shape& shape) {
  require(shape.pels() >= 1 && shape.largest >= 1, "a page has planes but no size or depth");
  Plane plane;
  const Int model = fields.number();
  if (model > static_cast<Int>(Model::bilevel_mix_2)) fail_unknown("model", model);
  plane.model = static_cast<Model>(model);
  plane.coder = coder_numbered(fields.number());
  if (plane.model == Model::bilevel_mix || plane.model == Model::bilevel_mix_2) {
    plane.matching = fields.flag();
  }
  if (plane.model == Model::bilevel_mix_2) plane.follows = fields.number(0, 4095, "Follows");
  if (plane.model == Model::stored) {
    plane.level = fields.number(0, shape.largest, "a plane's level");
  } else {
    if (shape.largest == 1) {
      plane.inverted = fields.flag();
    } else {
      plane.levels = decode_levels(fields.string(), shape.largest);
    }
    plane.stripe_height = fields.number(1, shape.height, "the stripe height");
  }
  plane.largest_seen = plane.levels.empty() ? shape.largest : std::ssize(plane.levels) - 1;
  require(suits_its_model(plane), "a plane's model does not go with its coder or samples");
  return plane;
}

Page read_page_header(View payload, Int page_number) {
  Fields fields(payload);
  Page page;
  require(fields.number() == page_number, "a page has the wrong number");
  page.shape.width = fields.number(0, two_to(30), "the width");
  page.shape.height = fields.number(0, two_to(30), "the height");
  page.shape.largest = fields.number(0, 65535, "the largest sample");
  page.photometric = static_cast<Photometric>(fields.number(0, 2, "the photometric"));
  page.is_signed = fields.flag();
  fields.number(1, 8, "the orientation");
  if (fields.flag()) {
    for (int i = 0; i < 4; ++i) fields.number(0, two_to(32) - 1, "the resolution");
    fields.number(0, 3, "the unit");
  }
  if (page.photometric == Photometric::palette) page.palette = read_palette(fields.string());
  page.planes.resize(fields.number(0, 2, "the plane count"));
  for (Plane& plane : page.planes) plane = read_plane(fields, page.shape);
  if (!fields.empty()) {
    fields.number(0, 2, "the kind of second plane");
    fields.flag();
    fields.number(0, page.shape.height, "the count of bad rows");
    fields.number(0, two_to(32) - 1, "the document page");
  }
  fields.finish();
  return page;
}

Stripe read_stripe(View payload, const std::array<Int, 3>& page_plane_and_stripe) {
  Fields fields(payload);
  for (const Int number : page_plane_and_stripe) {
    require(fields.number() == number, "a stripe is out of place");
  }
  return {.raw = fields.flag(), .pel_checksum = fields.fixed(4), .code = fields.left()};
}

Page read_page(View bytes, Int page_number) {
  const std::vector<Section> sections = read_sections(bytes);
  auto next = sections.begin();
  const auto take = [&](int type) {
    require(next != sections.end() && next->type == type, "a page's sections are not as it says");
    return (next++)->payload;
  };

  Page page = read_page_header(take('P'), page_number);
  for (Int p = 0; p < std::ssize(page.planes); ++p) {
    Plane& plane = page.planes[p];
    if (plane.model == Model::stored) continue;
    for (Int s = 0; s * plane.stripe_height < page.shape.height; ++s) {
      plane.stripes.push_back(read_stripe(take('S'), {page_number, p, s}));
    }
  }
  if (next != sections.end()) page.recipe = unpack(take('R'), kSizeLimit);
  require(next == sections.end(), "a section follows a page's recipe");
  require(!page.planes.empty() || page.recipe.empty(), "a page without planes has a recipe");
  return page;
}

void read_tail(View bytes, Int rest_size, Container& container) {
  limit_size(rest_size, "the rest of the source");
  Bytes& rest = container.rest;
  for (const auto& [type, payload] : read_sections(bytes)) {
    if (type == 'W' && !container.stored_source) {
      container.stored_source = payload;
      continue;
    }
    require(type == 'X', "a section is out of place in the tail");
    const Bytes piece = unpack(payload, kPieceSize);
    require(!piece.empty() && std::ssize(piece) == min(kPieceSize, rest_size - std::ssize(rest)),
            "a piece of the rest has the wrong size");
    append(rest, piece);
  }
  require(std::ssize(rest) == rest_size, "a piece of the rest is missing");
}

Source read_source(Fields& index) {
  Source source;
  const Int format = index.number(0, 255, "the source format");
  if (format > static_cast<Int>(Format::qci)) fail_unknown("source format", format);
  source.format = static_cast<Format>(format);
  if (source.format == Format::none) return source;
  source.promise = static_cast<Promise>(index.number(0, 2, "the promise"));
  source.size = index.number();
  source.hash = index.bytes(32);
  if (source.promise == Promise::same_image) source.rest_hash = index.bytes(32);
  return source;
}

void check_groups(const std::vector<Page>& pages) {
  Int first = -1;  // Of the group so far.
  Int last = -1;
  Int bytes_of_rows = 0;
  for (Int i = 0; i < std::ssize(pages); ++i) {
    const Page& page = pages[i];
    for (const Plane& plane : page.planes) {
      require(plane.follows == 0 || (page.is_member() && &plane == page.planes.data()),
              "a plane follows another but is no member of a group");
    }
    if (!page.is_member()) continue;
    const Int follows = page.planes[0].follows;
    if (follows == 0) {
      first = i;
      bytes_of_rows = 0;
    }
    bytes_of_rows += row_size(page.shape) * page.shape.height;
    if (follows > 0) {
      require(last >= 0 && i - follows == last, "a page does not follow the last member before it");
      require(i - first < 4096 && bytes_of_rows <= 80 * two_to(20), "a group is too large");
    }
    last = i;
  }
}

}  // namespace

Container read_container(View file) {
  if (file.size() < 5 || !std::ranges::equal(file.first(4), kSignature)) fail("not a .qci file");
  const int version = file[4];
  if (version != 1 && version != 2) fail_unknown("version", version);

  const Index found = find_index(file);
  Fields index(found.payload);
  Fields body(file.subspan(5, found.offset - 5));
  Container container;
  container.source = read_source(index);
  const Int page_count = index.number();
  for (Int i = 0; i < page_count; ++i) {
    container.pages.push_back(read_page(body.bytes(index.number()), i));
  }
  const View tail = body.bytes(index.number());
  read_tail(tail, index.number(), container);
  const Int index_version = index.empty() ? 1 : index.number(2, 255, "the index's version");
  require(found.is_protected ? version >= max(index_version, 2) : version == index_version,
          "the index is of another version than the file");
  index.finish();
  check_groups(container.pages);
  require(body.empty(), "the index does not account for the whole file");

  const View rest_hash = container.source.rest_hash;
  require(rest_hash.empty() || std::ranges::equal(sha256(container.rest), rest_hash),
          "the hash of the rest fails");
  return container;
}

}  // namespace reference
