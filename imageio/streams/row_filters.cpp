#include "imageio/streams/row_filters.h"

#include <algorithm>
#include <cstdint>
#include <string>
#include <utility>

#include "imageio/base/uncodable.h"

namespace qcodec {

namespace {

// In 16 bits, so that the compiler can take many bytes at once.
std::uint8_t paeth_prediction(std::int16_t left, std::int16_t above, std::int16_t corner) {
  const auto distance = [](std::int16_t difference) {
    return std::max<std::int16_t>(difference, -difference);
  };
  const std::int16_t to_left = distance(above - corner);
  const std::int16_t to_above = distance(left - corner);
  const std::int16_t to_corner = distance(left + above - 2 * corner);
  const std::int16_t other = to_above <= to_corner ? above : corner;
  return to_left <= std::min(to_above, to_corner) ? left : other;
}

// Calls `use` with the filter's prediction, as a function of left, above and corner.
template <typename Use>
void with_prediction(RowFilter filter, Use use) {
  switch (filter) {
    case RowFilter::none:
      return use([](int, int, int) { return 0; });
    case RowFilter::sub:
      return use([](int left, int, int) { return left; });
    case RowFilter::up:
      return use([](int, int above, int) { return above; });
    case RowFilter::average:
      return use([](int left, int above, int) { return (left + above) / 2; });
    case RowFilter::paeth:
      return use(
          [](int left, int above, int corner) { return paeth_prediction(left, above, corner); });
  }
  throw_bad_data("there is no row filter " + std::to_string(static_cast<int>(filter)));
}

}  // namespace

void RowPair::start(std::size_t row_bytes) {
  row_.assign(pel_bytes_ + row_bytes, 0);
  above_.assign(pel_bytes_ + row_bytes, 0);
}

ByteSpan RowPair::next_row() {
  std::swap(row_, above_);
  return ByteSpan(row_).subspan(pel_bytes_);
}

ByteView RowPair::unfilter_next_row(ByteView filtered) {
  const ByteSpan row = next_row();
  with_prediction(static_cast<RowFilter>(filtered[0]), [&](auto predict) {
    std::uint8_t* const bytes = row.data();
    const std::uint8_t* const differences = filtered.data() + 1;
    const std::uint8_t* const above = above_.data() + pel_bytes_;
    const std::size_t size = row.size();
    // One byte of each pel at a time, so that its neighbours stay in registers.
    for (std::size_t first = 0, step = pel_bytes_; first < step; ++first) {
      std::uint8_t left = 0;
      std::uint8_t corner = 0;
      for (std::size_t i = first; i < size; i += step) {
        left = differences[i] + predict(left, above[i], corner);
        corner = above[i];
        bytes[i] = left;
      }
    }
  });
  return row;
}

template <typename Visit>
void RowPair::for_each_difference(RowFilter filter, Visit visit) const {
  with_prediction(filter, [&](auto predict) {
    const std::uint8_t* const row = row_.data();
    const std::uint8_t* const above = above_.data();
    const std::size_t pel = pel_bytes_;
    for (std::size_t i = 0, size = row_.size() - pel; i < size; ++i) {
      visit(i, static_cast<std::uint8_t>(row[pel + i] - predict(row[i], above[pel + i], above[i])));
    }
  });
}

void RowPair::filter(RowFilter filter, ByteSpan filtered) const {
  filtered[0] = static_cast<std::uint8_t>(filter);
  for_each_difference(filter, [to = filtered.data() + 1](std::size_t i, std::uint8_t difference) {
    to[i] = difference;
  });
}

RowPair::Suggestion RowPair::suggest() const {
  // Of equal sums, the filter with the lower number wins.
  const auto score = [&](RowFilter filter) {
    std::uint32_t sum = 0;  // Should it wrap, the choice is only a poorer one.
    for_each_difference(filter, [&](std::size_t, std::uint8_t difference) {
      sum += std::min<std::uint8_t>(difference, -difference);
    });
    return std::pair(sum, filter);
  };
  const auto other = std::min({score(RowFilter::none), score(RowFilter::sub), score(RowFilter::up),
                               score(RowFilter::paeth)});
  return {other.second, score(RowFilter::average) < other};
}

RowFilter FilterChoices::code(const RowPair& rows, RowFilter filter) {
  // A writer that keeps to one filter spares us trying all five.
  if (!std::exchange(first_, false) && steady_) {
    steady_ = !coder_.flag(changes_, filter != last_);
    if (steady_) return last_;
  }
  const auto [other, average_is_better] = rows.suggest();
  const int context = static_cast<int>(other) + (average_is_better ? kFilters : 0);
  auto& odds = odds_[context][static_cast<int>(last_)];
  // The filters are asked for in turn, from the suggested one on.
  int number = static_cast<int>(other);
  for (int turn = 0; turn < kFilters - 1; ++turn) {
    if (coder_.flag(odds[turn], static_cast<int>(filter) == number)) break;
    number = (number + 1) % kFilters;
  }
  return last_ = static_cast<RowFilter>(number);
}

UnfilteredRows unfilter_rows(ByteView filtered, std::size_t row_bytes, std::size_t pel_bytes) {
  UnfilteredRows result;
  result.rows.reserve(filtered.size());
  RowPair rows(pel_bytes);
  rows.start(row_bytes);
  FilterChoices choices;
  for (; filtered.size() > row_bytes; filtered = filtered.subspan(1 + row_bytes)) {
    append(result.rows, rows.unfilter_next_row(filtered));
    choices.record(rows, static_cast<RowFilter>(filtered[0]));
  }
  result.choices = choices.finish_recording();
  return result;
}

Bytes refilter_rows(ByteView rows, ByteView choices, std::size_t row_bytes, std::size_t pel_bytes) {
  const std::size_t count = rows.size() / row_bytes;
  Bytes filtered(count * (1 + row_bytes));
  RowPair pair(pel_bytes);
  pair.start(row_bytes);
  FilterChoices source(choices);
  for (std::size_t y = 0; y < count; ++y) {
    std::ranges::copy(rows.subspan(y * row_bytes, row_bytes), pair.next_row().begin());
    pair.filter(source.replay(pair), ByteSpan(filtered).subspan(y * (1 + row_bytes)));
  }
  source.finish_replaying();
  return filtered;
}

}  // namespace qcodec
