#include "models/raster/changes.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <new>
#include <tuple>
#include <utility>

#include "codec/compiler.h"
#include "models/cpu/scalar_version.h"
#include "models/raster/operations.h"

namespace qcodec {

namespace {

constexpr int kWordPels = 64;
constexpr std::uint64_t kAllPels = ~std::uint64_t{0};

// A word's changes, a bit each with the leftmost on top.
struct Flips {
  std::uint64_t bits;
  int x;
};

// Lists the words of a row that have changes, without a branch for those that have none.
Flips* find_flips(RasterView rows, int y, bool inverted, Flips* next) {
  const std::uint8_t* const row = rows.row(y);
  std::uint64_t before = inverted;
  const auto look_at = [&](std::uint64_t word, int x, std::uint64_t mask) {
    const std::uint64_t bits = (word ^ (word >> 1 | before << 63)) & mask;
    *next = {bits, x};
    next += bits != 0;
    before = word;
  };
  int x = 0;
  for (; x + kWordPels < rows.width; x += kWordPels) {
    look_at(load_big_endian64(row + x / 8), x, kAllPels);
  }
  std::uint64_t last = 0;
  for (std::size_t i = x / 8; i < rows.row_bytes(); ++i)
    last |= std::uint64_t{row[i]} << (56 - i % 8 * 8);
  look_at(last, x, kAllPels << (x + kWordPels - rows.width));
  return next;
}

// Writing more changes than there are costs less than a loop whose length cannot be predicted.
constexpr int kChangesAtOnce = 6;

Change* list_changes(Flips flips, Change* next) {
  Change* const end = next + std::popcount(flips.bits);
  do {
    for (int i = 0; i < kChangesAtOnce; ++i) {
      const int offset = std::countl_zero(flips.bits | 1);
      flips.bits &= kAllPels >> 1 >> offset;
      *next++ = computed_first(flips.x + offset);
    }
  } while (next < end);
  return end;
}

void append_packed_rows(ChangeRows& changes, RasterView rows, bool inverted) {
  const auto words = std::make_unique_for_overwrite<Flips[]>(divide_up(rows.width, kWordPels));
  for (int y = 0; y < rows.height; ++y) {
    const Flips* const end = find_flips(rows, y, inverted, words.get());
    Change* next = changes.begin_row((end - words.get()) * kWordPels + kChangesAtOnce);
    for (const Flips* word = words.get(); word != end; ++word) next = list_changes(*word, next);
    changes.end_row(next);
  }
}

// Each change flips the rest of its own word. A second pass carries each word's last pel into the
// next. Neither has a branch that depends on the pels.
void paint_rows(ChangeView rows, RasterSpan raster, bool inverted) {
  std::vector<std::uint64_t> words(divide_up(rows.width, kWordPels));
  const std::size_t whole = words.size() - 1;
  for (int y = 0; y < rows.height; ++y) {
    for (const std::uint32_t x : rows.row(y)) {
      words[x / kWordPels] ^= kAllPels >> x % kWordPels;
    }
    std::uint8_t* const row = raster.row(y);
    std::uint64_t carry = -std::uint64_t{inverted};
    const auto paint_word = [&](std::size_t i, std::uint8_t* destination) {
      const std::uint64_t word = std::exchange(words[i], 0);
      store_big_endian64(destination, word ^ carry);
      carry ^= -(word & 1);
    };
    for (std::size_t i = 0; i < whole; ++i) paint_word(i, row + 8 * i);
    std::array<std::uint8_t, 8> last{};
    paint_word(whole, last.data());
    std::memcpy(row + 8 * whole, last.data(), raster.row_bytes() - 8 * whole);
    row[raster.row_bytes() - 1] &= raster.last_byte_mask();
  }
}

}  // namespace

void ChangeRows::reserve(std::size_t entries) {
  if (entries <= capacity_) return;
  // realloc moves a large block without copying it, and leaves the new part untouched.
  void* const grown = std::realloc(data_.get(), entries * sizeof(Change));
  if (grown == nullptr) throw std::bad_alloc();
  std::ignore = data_.release();
  data_.reset(static_cast<Change*>(grown));
  capacity_ = entries;
}

void ChangeRows::append(ChangeView rows, bool inverted, VectorTarget /*target*/) {
  for (int y = 0; y < rows.height; ++y) {
    std::span<const Change> row = rows.row(y);
    Change* next = begin_row(row.size() + 1);
    if (inverted && *row.data() == 0) {
      row = row.subspan(1);
    } else if (inverted) {
      *next++ = 0;
    }
    end_row(std::copy(row.begin(), row.end(), next));
  }
}

void ChangeRows::append(RasterView rows, bool inverted, VectorTarget target) {
  scalar_version<append_packed_rows>(target)(*this, rows, inverted);
}

void paint(ChangeView rows, RasterSpan raster, bool inverted, VectorTarget target) {
  scalar_version<paint_rows>(target)(rows, raster, inverted);
}

bool is_uniform(ChangeView rows) {
  const std::size_t changes = first_pel(rows) ? 1 : 0;
  for (int y = 0; y < rows.height; ++y) {
    const std::span<const Change> row = rows.row(y);
    if (row.size() != changes || (changes == 1 && row[0] != 0)) return false;
  }
  return true;
}

bool is_mostly_set(ChangeView rows) {
  std::int64_t excess = 0;
  for (int y = 0; y < rows.height; y += ink_sample_step(rows)) {
    const std::span<const Change> row = rows.row(y);
    for (const Change* run = row.data(); run < row.data() + row.size(); run += 2) {
      excess += std::int64_t{2} * (run[1] - run[0]);
    }
    excess -= rows.width;
  }
  return excess == 0 ? first_pel(rows) : excess > 0;
}

}  // namespace qcodec
