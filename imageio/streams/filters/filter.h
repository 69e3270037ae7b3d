#pragma once

// PDF's filters that turn bytes into bytes (ISO 32000-1, 7.4), each with the way back. See
// docs/format/pdf.md.

#include <cstddef>
#include <cstdint>

#include "codec/bytes.h"
#include "container/format_version.h"
#include "imageio/base/extent.h"

namespace qcodec {

// The values are recorded in files. A predictor counts as a filter of its own.
enum class FilterKind : std::uint8_t {
  ascii_hex,
  ascii85,
  run_length,
  lzw,
  late_lzw,  // With EarlyChange 0.
  flate,
  png_predictor,
  tiff_predictor,
  excerpt,  // None of PDF's: the data is a part of the code, as an inline image is of its page.
};

// False for one that only a later release has.
constexpr bool is_known(FilterKind kind) {
  switch (kind) {
    case FilterKind::ascii_hex:
    case FilterKind::ascii85:
    case FilterKind::run_length:
    case FilterKind::lzw:
    case FilterKind::late_lzw:
    case FilterKind::flate:
    case FilterKind::png_predictor:
    case FilterKind::tiff_predictor:
    case FilterKind::excerpt:
      return true;
  }
  return false;
}

constexpr FormatVersion version_of(FilterKind kind) {
  return kind == FilterKind::excerpt ? FormatVersion::release3 : FormatVersion::release2;
}

struct Filter {
  static constexpr int kMaxColours = 32;
  static constexpr int kMaxColumns = 1 << 24;

  FilterKind kind = FilterKind::flate;

  // For predictors.
  int colours = 1;
  int bits = 8;  // 1, 2, 4, 8 or 16.
  int columns = 1;

  Extent part{};  // For undoing an excerpt. Not recorded.

  bool is_predictor() const {
    return kind == FilterKind::png_predictor || kind == FilterKind::tiff_predictor;
  }
  std::size_t row_bytes() const {
    return divide_up<std::size_t>(std::size_t{1} * colours * bits * columns, 8);
  }
};

// Finding the corrections costs about as much as encoding did.
enum class Wanted { data, corrections };

struct FilterTrace {
  Bytes data;
  Bytes corrections{};
  std::size_t size = 0;  // How much of the code `apply_filter` makes again from these.
};

// Throws Uncodable if the code is broken, gives more than `max_size` bytes, or has no corrections.
FilterTrace undo_filter(const Filter& filter, ByteView code, std::size_t max_size, Wanted wanted);

// The code, as far as its first `max_size` bytes.
Bytes apply_filter(const Filter& filter, ByteView data, ByteView corrections, std::size_t max_size);

}  // namespace qcodec
