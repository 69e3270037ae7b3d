// docs/format/edges.md: a stripe, its check and its two strings.

#include "tools/reference/checksums.h"
#include "tools/reference/coders/binary_coders.h"
#include "tools/reference/models/edges_rows.h"
#include "tools/reference/models/models.h"

namespace reference {
namespace edges {
namespace {

struct Picture {
  Int first_row;
  Int height;
};

std::vector<Picture> read_pictures(Fields& fields, Int stripe_height) {
  std::vector<Picture> pictures;
  Int end = 0;
  for (Int count = fields.number(); count > 0; --count) {
    const Int first_row = fields.number(end, stripe_height - 1, "a picture's first row");
    const Int height = fields.number(1, stripe_height - first_row, "a picture's height");
    pictures.push_back({first_row, height});
    end = first_row + height;
  }
  return pictures;
}

struct Strings {
  Bytes plain_bits;
  Bytes code_string;
};

Strings separate(View code) {
  Fields fields(code);
  std::vector<Int> p;
  for (Int parts = fields.number(); parts > 0; --parts) p.push_back(fields.number());
  Strings strings;
  for (const Int size : p) {
    append(strings.plain_bits, fields.bytes(size));
    append(strings.code_string, fields.bytes(min(1024, std::ssize(fields.left()))));
  }
  append(strings.code_string, fields.left());
  return strings;
}

void add_row(const std::vector<Edge>& row, Int width, Samples& pels, Bytes& checked) {
  const auto check = [&](Int x) {
    for (int i = 0; i < 4; ++i) checked.push_back((x >> (8 * i)) & 255);
  };
  const Int start = std::ssize(pels);
  for (const Edge& e : row) {
    pels.resize(start + e.x, e.colour);
    check(e.x);
  }
  pels.resize(start + width, row.size() % 2);
  for (int i = 0; i < 3; ++i) check(width);
}

CheckedSamples decode_rows(View code, Coder coder, const Shape& image) {
  if (image.height == 0) {
    require(code.empty(), "a stripe has edges but no rows for them");
    return {{}, 0};
  }
  require(image.width <= 4194304, "a stripe is too wide for edges");
  const Strings strings = separate(code);
  return with_binary_coder(coder, strings.code_string, [&](auto& decoder) {
    LowFirstReader plain(strings.plain_bits);
    RowDecoder rows(decoder, plain, image.width);
    Samples pels;
    Bytes checked;
    for (Int y = 0; y < image.height; ++y) add_row(rows.next(), image.width, pels, checked);
    require(!plain.has_bytes_left() && plain.rest_of_byte() == 0, "plain bits are left over");
    return CheckedSamples{std::move(pels), crc32(checked)};
  });
}

}  // namespace
}  // namespace edges

CheckedSamples decode_edges(View code, Coder coder, const Shape& stripe) {
  Fields fields(code);
  const std::vector<edges::Picture> pictures = edges::read_pictures(fields, stripe.height);
  if (pictures.empty()) return edges::decode_rows(fields.left(), coder, stripe);

  Shape all_pictures = {stripe.width, 0, 1};
  for (const edges::Picture& picture : pictures) all_pictures.height += picture.height;
  const Shape others = {stripe.width, stripe.height - all_pictures.height, 1};
  CheckedSamples decoded = edges::decode_rows(fields.string(), coder, others);

  const Samples pels = decode_template(fields.left(), coder, all_pictures);
  decoded.pel_checksum ^= crc32(to_rows(pels, all_pictures));
  auto next = pels.begin();
  for (const auto [first_row, height] : pictures) {
    const auto end = next + height * stripe.width;
    decoded.samples.insert(decoded.samples.begin() + first_row * stripe.width, next, end);
    next = end;
  }
  return decoded;
}

}  // namespace reference
