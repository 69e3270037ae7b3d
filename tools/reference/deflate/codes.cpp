#include "tools/reference/deflate/codes.h"

#include "tools/reference/deflate/building.h"

namespace reference::deflate {
namespace {

constexpr Int kRunExtraBits[3] = {2, 3, 7};
constexpr Int kShortestRun[3] = {3, 3, 11};

Symbol run_of(Int symbol, Int entries) {
  return {symbol, kRunExtraBits[symbol - 16], entries - kShortestRun[symbol - 16]};
}

Int entries_of(const Symbol& run) {
  return run.number < 16 ? 1 : kShortestRun[run.number - 16] + run.extra;
}

Int fewest(std::span<const Int> lengths, Int least) {
  Int count = std::ssize(lengths);
  while (count > least && lengths[count - 1] == 0) --count;
  return count;
}

Int header_size(const Header& header) {
  return 14 + 3 * header.listed[2] + size_in_bits(header.runs, header.third_lengths);
}

}  // namespace

Codes CodeReader::read_predicted(const std::vector<Symbol>& symbols) {
  PerSymbol lengths = usual_lengths(symbols);
  const Header usual = make_header(lengths, false);
  const Int as_dynamic = ceil_div(3 + header_size(usual) + size_in_bits(symbols, lengths), 8);
  const Int as_fixed = ceil_div(3 + size_in_bits(symbols, fixed_lengths()), 8);
  if (!in_.flag(dynamic_[as_dynamic < as_fixed])) return {};
  if (!in_.flag(differs_)) return {true, lengths, usual};
  correct_lengths(lengths, 15);
  return {true, lengths, read_header(lengths)};
}

Codes CodeReader::read_spelt_out(bool empty) {
  if (!in_.flag(dynamic_[!empty])) return {};
  PerSymbol lengths(kSymbols);
  Int previous = 0;
  bool absent = false;
  for (Int s = 0; s < kSymbols; ++s) {
    if (s == 0 || s == kFirstDistance) {
      previous = 8;
      absent = false;
    }
    absent = in_.flag(absent_[2 * absent + (earlier_[s] == 0)]);
    if (absent) continue;
    const Int e = earlier_[s] > 0 ? (previous + earlier_[s]) / 2 : previous;
    lengths[s] = previous = in_.near(fresh_length_, e, 1, 15);
  }
  earlier_ = lengths;
  return {true, lengths, read_header(lengths)};
}

PerSymbol CodeReader::build(std::span<const Int> counts, Int limit) const {
  return is_libdeflate_ ? build_with_queues(counts, limit) : build_with_heap(counts, limit);
}

PerSymbol CodeReader::usual_lengths(const std::vector<Symbol>& symbols) const {
  PerSymbol counts(kSymbols);
  for (const Symbol& symbol : symbols) ++counts[symbol.number];
  PerSymbol lengths = build(std::span(counts).first(kFirstDistance), is_libdeflate_ ? 14 : 15);
  for (const Int length : build(std::span(counts).subspan(kFirstDistance), 15)) {
    lengths.push_back(length);
  }
  return lengths;
}

PerSymbol CodeReader::usual_third_lengths(const std::vector<Symbol>& runs) const {
  PerSymbol counts(19);
  for (const Symbol& run : runs) ++counts[run.number];
  return build(counts, 7);
}

void CodeReader::correct_lengths(PerSymbol& lengths, Int most) {
  for (Int& length : lengths) length = in_.near(code_length_[length > 0], length, 0, most);
}

Symbol CodeReader::usual_run(const PerSymbol& list, Int i, Int first_distance) const {
  Int begin = 0;  // Of the entries that it sees.
  Int end = std::ssize(list);
  if (!is_libdeflate_) (i < first_distance ? end : begin) = first_distance;
  Int equal = 1;
  while (i + equal < end && list[i + equal] == list[i]) ++equal;
  if (list[i] == 0 && equal >= 11) return run_of(18, min(equal, 138));
  if (list[i] == 0 && equal >= 3) return run_of(17, equal);
  if (i > begin && list[i] == list[i - 1] && equal >= 3) return run_of(16, min(equal, 6));
  return {list[i]};
}

Symbol CodeReader::correct_run(const Symbol& usual, Int entry) {
  const Int k = max(0, usual.number - 15);
  if (!in_.flag(run_differs_[k])) return usual;
  if (in_.flag(run_alone_[k])) return {entry};
  const Int which = in_.bits(2);
  require(which <= 2, "a run of code lengths has an unknown symbol");
  return {16 + which, kRunExtraBits[which], in_.bits(kRunExtraBits[which])};
}

// The usual header, or one that `differs` from it as the corrections say.
Header CodeReader::make_header(const PerSymbol& lengths, bool differs) {
  const auto count_listed = [&](std::span<const Int> code, Int least) {
    const Int count = fewest(code, least);
    return differs ? in_.near(count_, count, count, std::ssize(code)) : count;
  };
  Header header;
  auto& [listed, runs, third_lengths] = header;
  listed[0] = count_listed(std::span(lengths).first(kFirstDistance), 257);
  listed[1] = count_listed(std::span(lengths).subspan(kFirstDistance), 1);
  PerSymbol list(lengths.begin(), lengths.begin() + kFirstDistance + listed[1]);
  list.erase(list.begin() + listed[0], list.begin() + kFirstDistance);

  Int i = 0;
  for (; i < std::ssize(list); i += entries_of(runs.back())) {
    const Symbol usual = usual_run(list, i, listed[0]);
    runs.push_back(differs ? correct_run(usual, list[i]) : usual);
  }
  require(i == std::ssize(list), "a run of code lengths is too long");

  third_lengths = usual_third_lengths(runs);
  if (differs) correct_lengths(third_lengths, 7);
  PerSymbol in_order;
  for (const Int symbol : kThirdOrder) in_order.push_back(third_lengths[symbol]);
  listed[2] = count_listed(in_order, 4);
  return header;
}

Header CodeReader::read_header(const PerSymbol& lengths) {
  return make_header(lengths, in_.flag(header_differs_));
}

}  // namespace reference::deflate
