// The same code without ISA-L, a byte at a time, so that the viewer can mend.

#include <algorithm>
#include <array>
#include <numeric>

#include "container/repair/reed_solomon.h"

namespace qcodec {

namespace {

// GF(256) modulo x^8 + x^4 + x^3 + x^2 + 1, of which x is a generator.
class GaloisField {
 public:
  constexpr GaloisField() {
    for (int exponent = 0, power = 1; exponent < 255; ++exponent) {
      powers_[exponent] = powers_[exponent + 255] = power;
      logarithms_[power] = exponent;
      power = power << 1 ^ (power & 0x80 ? 0x11D : 0);
    }
  }

  std::uint8_t product(std::uint8_t a, std::uint8_t b) const {
    return a == 0 || b == 0 ? 0 : powers_[logarithms_[a] + logarithms_[b]];
  }
  std::uint8_t inverse(std::uint8_t a) const { return powers_[255 - logarithms_[a]]; }

 private:
  std::array<std::uint8_t, 510> powers_{};
  std::array<std::uint8_t, 256> logarithms_{};
};

constexpr GaloisField kGalois;

void add_multiple(std::uint8_t factor, ByteView row, ByteSpan sum) {
  for (std::size_t i = 0; i < row.size(); ++i) sum[i] ^= kGalois.product(factor, row[i]);
}

}  // namespace

ReedSolomon::ReedSolomon(int data_rows, int parity_rows)
    : data_rows_(data_rows), parity_rows_(parity_rows) {
  std::iota(data_rows_.begin(), data_rows_.end(), 0);
  std::iota(parity_rows_.begin(), parity_rows_.end(), 0);
}

std::uint8_t ReedSolomon::coefficient(int parity_row, int data_row) const {
  return kGalois.inverse((data_rows_.size() + parity_row) ^ data_row);
}

void ReedSolomon::encode(ByteRows& data, ByteRows& parity) const {
  std::ranges::fill(parity.bytes, 0);
  for (const int parity_row : parity_rows_) {
    for (const int data_row : data_rows_)
      add_multiple(coefficient(parity_row, data_row), data.row(data_row), parity.row(parity_row));
  }
}

// Gauss-Jordan elimination. Every square part of a Cauchy matrix has an inverse, so no pivot is 0.
void ReedSolomon::solve(const std::vector<int>& lost, const std::vector<int>& usable,
                        std::size_t first_column, std::size_t columns, ByteRows& remainders,
                        ByteRows& data) const {
  const int count = static_cast<int>(lost.size());
  ByteRows equations(count, count + columns);
  for (int i = 0; i < count; ++i) {
    for (int j = 0; j < count; ++j) equations.row(i)[j] = coefficient(usable[i], lost[j]);
    std::ranges::copy(remainders.row(usable[i]).subspan(first_column, columns),
                      equations.row(i).begin() + count);
  }
  for (int i = 0; i < count; ++i) {
    const ByteSpan pivot = equations.row(i);
    const std::uint8_t scale = kGalois.inverse(pivot[i]);
    for (std::uint8_t& term : pivot) term = kGalois.product(scale, term);
    for (int other = 0; other < count; ++other) {
      if (other != i) add_multiple(equations.row(other)[i], pivot, equations.row(other));
    }
  }
  for (int i = 0; i < count; ++i)
    std::ranges::copy(equations.row(i).subspan(count), &data.row(lost[i])[first_column]);
}

}  // namespace qcodec
