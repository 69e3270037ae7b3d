#pragma once

// PNG's row filters, which PDF calls predictors 10 to 15. A filtered row is the filter's number,
// then each byte less its prediction from the bytes a pel to its left, above it, and above that.

#include <array>
#include <cstddef>

#include "codec/bytes.h"
#include "imageio/streams/decision_coder.h"

namespace qcodec {

// The values are PNG's.
enum class RowFilter : std::uint8_t { none, sub, up, average, paeth };

// The current row of an image, unfiltered, and the one above it.
class RowPair {
 public:
  // `pel_bytes` is rounded up to a whole byte.
  explicit RowPair(std::size_t pel_bytes) : pel_bytes_(pel_bytes) {}

  // Comes before the first row of an image, or of a pass through an interlaced one.
  void start(std::size_t row_bytes);

  // Moves down a row, and returns it for the caller to fill.
  ByteSpan next_row();

  // Moves down a row, and fills it. Throws Uncodable if there is no such filter.
  ByteView unfilter_next_row(ByteView filtered);

  // `filtered` is one byte longer than the row.
  void filter(RowFilter filter, ByteSpan filtered) const;

  // The filter that leaves the smallest differences, as PNG's specification suggests.
  struct Suggestion {
    RowFilter best() const { return average_is_better ? RowFilter::average : other; }

    RowFilter other;  // Some writers never try the average.
    bool average_is_better;
  };
  Suggestion suggest() const;

 private:
  template <typename Visit>
  void for_each_difference(RowFilter filter, Visit visit) const;

  std::size_t pel_bytes_;
  Bytes row_;  // After a pel of zeros, like `above_`.
  Bytes above_;
};

// Which filter a source chose for each row, in a fraction of a bit.
class FilterChoices {
 public:
  FilterChoices() = default;                                     // To record them.
  explicit FilterChoices(ByteView choices) : coder_(choices) {}  // To replay them.

  // Each is called once for each row, while that is the current one of `rows`.
  void record(const RowPair& rows, RowFilter filter) { code(rows, filter); }
  RowFilter replay(const RowPair& rows) { return code(rows, RowFilter::none); }

  Bytes finish_recording() { return coder_.finish_encoding(); }
  void finish_replaying() const { coder_.finish_decoding(); }

 private:
  static constexpr int kFilters = 5;

  RowFilter code(const RowPair& rows, RowFilter filter);

  DecisionCoder coder_;
  bool first_ = true;
  bool steady_ = true;  // All rows so far had one filter.
  RowFilter last_ = RowFilter::none;
  Odds changes_;
  std::array<std::array<std::array<Odds, kFilters - 1>, kFilters>, 2 * kFilters> odds_;
};

// The same for whole images that are not interlaced.
struct UnfilteredRows {
  Bytes rows;
  Bytes choices;
};

// `filtered` is whole rows, each of 1 + `row_bytes` bytes. Throws Uncodable at an unknown filter.
UnfilteredRows unfilter_rows(ByteView filtered, std::size_t row_bytes, std::size_t pel_bytes);
Bytes refilter_rows(ByteView rows, ByteView choices, std::size_t row_bytes, std::size_t pel_bytes);

}  // namespace qcodec
