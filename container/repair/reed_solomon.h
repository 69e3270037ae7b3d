#pragma once

// A Cauchy Reed-Solomon code over GF(256), computed by ISA-L. Each column of a block of rows is a
// code word: its data rows, and then its parity rows.

#include <cstddef>
#include <vector>

#include "codec/bytes.h"

namespace qcodec {

// Rows of equal width, one after another.
struct ByteRows {
  ByteRows(int count, std::size_t its_width) : width(its_width), bytes(count * its_width) {}

  ByteSpan row(int number) { return ByteSpan(bytes).subspan(number * width, width); }

  std::size_t width;
  Bytes bytes;
};

class ReedSolomon {
 public:
  // At most 256 rows in all.
  ReedSolomon(int data_rows, int parity_rows);

  // Overwrites `parity`, whose width is that of `data`.
  void encode(ByteRows& data, ByteRows& parity) const;

  // Fills some columns of the `lost` rows of `data`. The `remainders` are the true parity less that
  // of the data with zeros in those rows. Of these it reads the rows `usable`, one for each loss.
  void solve(const std::vector<int>& lost, const std::vector<int>& usable, std::size_t first_column,
             std::size_t columns, ByteRows& remainders, ByteRows& data) const;

 private:
  std::uint8_t coefficient(int parity_row, int data_row) const;

  std::vector<int> data_rows_;
  std::vector<int> parity_rows_;
  Bytes tables_;
};

}  // namespace qcodec
