// docs/format/jbig2.md

#include "tools/reference/restoring/compressions.h"
#include "tools/reference/restoring/mq_encoder.h"

namespace reference {
namespace jbig2 {
namespace {

struct Offset {
  Int dx;
  Int dy;
};

struct Columns {
  Int first;
  Int last;
};

struct Template {
  Columns columns[3];  // Two rows up, one row up, and in its own row.
  int adaptive_pels;
  Int typical_context;
};

constexpr Template kTemplates[4] = {{{{-1, 1}, {-2, 2}, {-4, -1}}, 4, 0b001'11001'0101'0011},
                                    {{{-1, 2}, {-2, 2}, {-3, -1}}, 1, 0b0011'11001'101'0},
                                    {{{-1, 1}, {-2, 1}, {-2, -1}}, 1, 0b001'1100'01'1},
                                    {{{0, -1}, {-3, 1}, {-4, -1}}, 1, 0b01100'0101'1}};

struct Header {
  Int width = 0;
  Int x = 0;
  Int y = 0;
  bool mmr = false;
  bool typical_prediction = false;
  Int typical_context = 0;
  std::vector<Offset> context_pels;
};

Offset read_adaptive_pel(Fields& fields) {
  const Int dx = signed_byte(fields.byte());
  const Int dy = signed_byte(fields.byte());
  require(dy == 0 ? dx >= -16 && dx <= -1 : dy >= -32 && dy <= -1 && dx >= -32 && dx <= 31,
          "an adaptive pel is out of range");
  return {dx, dy};
}

Header read_header(View bytes) {
  Fields fields(bytes);
  Header header;
  header.width = fields.high_first(4);
  const Int height = fields.high_first(4);
  header.x = fields.high_first(4);
  header.y = fields.high_first(4);
  const int combination = fields.byte();
  const int flags = fields.byte();
  require(min(header.width, height) >= 1 && max(header.width, height) <= two_to(30) &&
              combination <= 4 && flags < 16,
          "a region's header is out of range");
  header.mmr = flags & 1;
  header.typical_prediction = flags & 8;
  if (!header.mmr) {
    const Template& chosen = kTemplates[flags / 2 % 4];
    header.typical_context = chosen.typical_context;
    for (Int dy = -2; dy <= 0; ++dy) {
      const auto [first, last] = chosen.columns[dy + 2];
      for (Int dx = first; dx <= last; ++dx) header.context_pels.push_back({dx, dy});
    }
    for (int i = 0; i < chosen.adaptive_pels; ++i) {
      header.context_pels.push_back(read_adaptive_pel(fields));
    }
  }
  fields.finish();
  return header;
}

Int pel_at(const Rows& rows, Int width, Int x, Int y) {
  return x >= 0 && x < width && y >= 0 && y < std::ssize(rows) ? sample_at(rows[y], x, 1) : 0;
}

Rows cut_region(const Rows& canvas, Int canvas_width, const Header& header, Int height) {
  limit_rows(height, ceil_div(header.width, 8), "a region");
  Rows region;
  for (Int y = header.y; y < header.y + height; ++y) {
    BitWriter row;
    for (Int i = 0; i < header.width; ++i)
      row.put(pel_at(canvas, canvas_width, header.x + i, y), 1);
    region.push_back(row.bytes());
  }
  return region;
}

Bytes arithmetic_code(const Rows& region, const Header& header, View choices) {
  MqEncoder encoder;
  Steps steps(choices);
  const Bytes zeros(region[0].size());
  bool typical = false;
  for (Int y = 0; y < std::ssize(region); ++y) {
    if (header.typical_prediction) {
      const bool was_typical = typical;
      typical = region[y] == (y == 0 ? zeros : region[y - 1]) && !steps.next_is_corrected();
      encoder.encode(header.typical_context, typical != was_typical);
      if (typical) continue;
    }
    for (Int x = 0; x < header.width; ++x) {
      Int context = 0;
      for (const auto [dx, dy] : header.context_pels) {
        context = 2 * context + pel_at(region, header.width, x + dx, y + dy);
      }
      encoder.encode(context, sample_at(region[y], x, 1));
    }
  }
  return encoder.flush();
}

}  // namespace
}  // namespace jbig2

Bytes write_jbig2(const Rows& canvas, Int width, View corrections) {
  Int allowance = 2 * width * std::ssize(canvas) + two_to(20);
  Bytes stream;
  for (Fields parts(corrections); !parts.empty();) {
    append(stream, parts.string());
    const View header_bytes = parts.string();
    append(stream, header_bytes);
    const jbig2::Header header = jbig2::read_header(header_bytes);
    const Int rows = parts.number(1, two_to(30), "a region's count of rows");
    allowance -= header.width * rows;
    require(allowance >= 0, "regions are too large for their canvas");

    const Rows region = jbig2::cut_region(canvas, width, header, rows);
    const View choices = parts.string();
    Bytes code = header.mmr ? write_fax(region, header.width, choices, Compression::g4, false)
                            : jbig2::arithmetic_code(region, header, choices);
    keep_first(code, parts.number());
    append(stream, code);
  }
  return stream;
}

}  // namespace reference
