#include "container/repair/reed_solomon.h"

#include <isa-l/erasure_code.h>

#include <numeric>

namespace qcodec {

namespace {

std::vector<int> first_numbers(int count) {
  std::vector<int> numbers(count);
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}

std::vector<std::uint8_t*> row_starts(ByteRows& rows, const std::vector<int>& numbers,
                                      std::size_t column) {
  std::vector<std::uint8_t*> starts;
  starts.reserve(numbers.size());
  for (const int number : numbers) starts.push_back(&rows.row(number)[column]);
  return starts;
}

// What ISA-L multiplies by, for a matrix with this many columns.
Bytes multiplication_tables(Bytes matrix, std::size_t columns) {
  constexpr std::size_t kBytesPerCoefficient = 32;
  Bytes tables(kBytesPerCoefficient * matrix.size());
  ec_init_tables(columns, matrix.size() / columns, matrix.data(), tables.data());
  return tables;
}

void multiply(const Bytes& tables, std::vector<std::uint8_t*> from, std::vector<std::uint8_t*> to,
              std::size_t width) {
  // ISA-L only reads the tables.
  ec_encode_data(width, from.size(), to.size(), const_cast<std::uint8_t*>(tables.data()),
                 from.data(), to.data());
}

}  // namespace

ReedSolomon::ReedSolomon(int data_rows, int parity_rows)
    : data_rows_(first_numbers(data_rows)), parity_rows_(first_numbers(parity_rows)) {
  Bytes matrix;
  for (const int parity_row : parity_rows_) {
    for (const int data_row : data_rows_) matrix.push_back(coefficient(parity_row, data_row));
  }
  tables_ = multiplication_tables(std::move(matrix), data_rows);
}

std::uint8_t ReedSolomon::coefficient(int parity_row, int data_row) const {
  return gf_inv((data_rows_.size() + parity_row) ^ data_row);
}

void ReedSolomon::encode(ByteRows& data, ByteRows& parity) const {
  multiply(tables_, row_starts(data, data_rows_, 0), row_starts(parity, parity_rows_, 0),
           data.width);
}

void ReedSolomon::solve(const std::vector<int>& lost, const std::vector<int>& usable,
                        std::size_t first_column, std::size_t columns, ByteRows& remainders,
                        ByteRows& data) const {
  Bytes matrix;
  for (const int parity_row : usable) {
    for (const int data_row : lost) matrix.push_back(coefficient(parity_row, data_row));
  }
  Bytes inverse(matrix.size());  // Every square part of a Cauchy matrix has one.
  gf_invert_matrix(matrix.data(), inverse.data(), lost.size());
  multiply(multiplication_tables(std::move(inverse), lost.size()),
           row_starts(remainders, usable, first_column), row_starts(data, lost, first_column),
           columns);
}

}  // namespace qcodec
