#include "imageio/streams/deflate/code_model.h"

#include <algorithm>
#include <numeric>

namespace qcodec::deflate {

namespace {

SymbolCounts count_symbols(const Block& block, ByteView data) {
  SymbolCounts counts;
  block.for_each_token(
      data,
      [&](ByteView literals) {
        for (const int literal : literals) ++counts.literals[literal];
      },
      [&](const Match& match) {
        ++counts.literals[spell_length(match.length, match.long_form).symbol];
        ++counts.distances[spell_distance(match.distance).symbol];
      });
  counts.literals[kEndOfBlock] = 1;
  return counts;
}

CodeLengths usual_lengths(TreeBuilder builder, const SymbolCounts& counts) {
  CodeLengths lengths;
  const int max_literal = builder == TreeBuilder::queues ? kMaxCodeLength - 1 : kMaxCodeLength;
  build_code_lengths(builder, counts.literals, max_literal, lengths.literals);
  build_code_lengths(builder, counts.distances, kMaxCodeLength, lengths.distances);
  return lengths;
}

// How many lengths are left without the zeros at the end.
int trimmed_count(ByteView lengths, int min) {
  auto count = static_cast<int>(lengths.size());
  while (count > min && lengths[count - 1] == 0) --count;
  return count;
}

int trimmed_run_length_count(const Header& header) {
  std::array<std::uint8_t, Run::kSymbols> ordered;
  for (int i = 0; i < Run::kSymbols; ++i) ordered[i] = header.run_lengths[Run::kOrder[i]];
  return trimmed_count(ordered, Header::kMinRunLengths);
}

// The lengths that a header lists, and the runs that cover them.
class LengthList {
 public:
  LengthList(TreeBuilder builder, const CodeLengths& lengths, const Header& header)
      : size_(header.literal_count + header.distance_count),
        border_(builder == TreeBuilder::heap ? header.literal_count : 0) {
    std::copy_n(lengths.literals.begin(), header.literal_count, list_.begin());
    std::copy_n(lengths.distances.begin(), header.distance_count, &list_[header.literal_count]);
  }

  int size() const { return size_; }
  Run single(int index) const { return {list_[index]}; }

  // The longest that can start here.
  Run usual_run(int index) const {
    const int end = index < border_ ? border_ : size_;
    const int length = list_[index];
    const bool repeats = index != 0 && index != border_ && list_[index - 1] == length;
    if (length != 0 && !repeats) return single(index);
    int count = 1;
    while (index + count < end && list_[index + count] == length) ++count;
    Run run{Run::kRepeat};
    if (length == 0) {
      run.symbol = count < Run{Run::kManyZeros}.min_size() ? Run::kFewZeros : Run::kManyZeros;
    }
    if (count < run.min_size()) return single(index);
    run.extra = std::min(count - run.min_size(), (1 << run.extra_bits()) - 1);
    return run;
  }

 private:
  std::array<std::uint8_t, kLiteralSymbols + kDistanceSymbols> list_;
  int size_;
  int border_;  // zlib lets no run cross from one code to the other.
};

std::array<std::uint8_t, Run::kSymbols> usual_run_lengths(TreeBuilder builder,
                                                          const std::vector<Run>& runs) {
  std::array<std::uint32_t, Run::kSymbols> counts{};
  for (const Run run : runs) ++counts[run.symbol];
  std::array<std::uint8_t, Run::kSymbols> lengths;
  build_code_lengths(builder, counts, Run::kMaxCodeLength, lengths);
  return lengths;
}

Header usual_header(TreeBuilder builder, const CodeLengths& lengths) {
  Header header;
  header.literal_count = trimmed_count(lengths.literals, Header::kMinLiterals);
  header.distance_count = trimmed_count(lengths.distances, Header::kMinDistances);
  const LengthList list(builder, lengths, header);
  header.runs.reserve(list.size());
  for (int index = 0; index < list.size(); index += header.runs.back().size()) {
    header.runs.push_back(list.usual_run(index));
  }
  header.run_lengths = usual_run_lengths(builder, header.runs);
  header.run_length_count = trimmed_run_length_count(header);
  return header;
}

std::uint64_t header_bits(const Header& header) {
  constexpr int kBitsOfCounts = 5 + 5 + 4;
  std::uint64_t bits = kBitsOfCounts + 3 * header.run_length_count;
  for (const Run run : header.runs) bits += header.run_lengths[run.symbol] + run.extra_bits();
  return bits;
}

// Without the extra bits, which are the same in any code.
std::uint64_t word_bits(const SymbolCounts& counts, const CodeLengths& lengths) {
  const auto sum = [](const auto& of_symbols, const auto& bits) {
    return std::inner_product(
        of_symbols.begin(), of_symbols.end(), bits.begin(), std::uint64_t{0}, std::plus(),
        [](std::uint64_t count, std::uint64_t length) { return count * length; });
  };
  return sum(counts.literals, lengths.literals) + sum(counts.distances, lengths.distances);
}

std::uint64_t extra_bits(const Block& block) {
  std::uint64_t bits = 0;
  for (const Match& match : block.matches) {
    bits += spell_length(match.length, match.long_form).extra_bits +
            spell_distance(match.distance).extra_bits;
  }
  return bits;
}

// zlib compares whole bytes, so the extra bits matter when it is close.
bool dynamic_is_shorter(const Block& block, std::uint64_t dynamic_bits, std::uint64_t fixed_bits) {
  if (dynamic_bits >= fixed_bits || dynamic_bits + 8 <= fixed_bits) {
    return dynamic_bits < fixed_bits;
  }
  const std::uint64_t shared = 3 + extra_bits(block);
  return divide_up<std::uint64_t>(shared + dynamic_bits, 8) <
         divide_up<std::uint64_t>(shared + fixed_bits, 8);
}

void make_fixed(Block& block) {
  block.type = BlockType::fixed;
  block.lengths = kFixedLengths;
}

}  // namespace

void CodeModel::code_after_tokens(Block& block, ByteView data) {
  const SymbolCounts counts = count_symbols(block, data);
  const CodeLengths lengths = usual_lengths(builder_, counts);
  Header header = usual_header(builder_, lengths);
  const bool expected = dynamic_is_shorter(block, header_bits(header) + word_bits(counts, lengths),
                                           word_bits(counts, kFixedLengths));
  if (!coder_.flag(dynamic_[expected ? 1 : 0], block.type == BlockType::dynamic)) {
    make_fixed(block);
    return;
  }
  block.type = BlockType::dynamic;
  if (coder_.flag(lengths_differ_, block.lengths != lengths || block.header != header)) {
    code_lengths_against(lengths.literals, block.lengths.literals);
    code_lengths_against(lengths.distances, block.lengths.distances);
    code_header(block.lengths, block.header);
  } else {
    block.lengths = lengths;
    block.header = std::move(header);
  }
}

void CodeModel::code_before_tokens(Block& block) {
  if (!coder_.flag(dynamic_[block.size() > 0 ? 1 : 0], block.type == BlockType::dynamic)) {
    make_fixed(block);
    return;
  }
  block.type = BlockType::dynamic;
  code_lengths_afresh(earlier_.literals, block.lengths.literals);
  code_lengths_afresh(earlier_.distances, block.lengths.distances);
  earlier_ = block.lengths;
  code_header(block.lengths, block.header);
}

void CodeModel::code_lengths_against(ByteView expected, ByteSpan lengths) {
  for (std::size_t symbol = 0; symbol < lengths.size(); ++symbol) {
    lengths[symbol] = coder_.near(length_[expected[symbol] > 0 ? 1 : 0], expected[symbol],
                                  lengths[symbol], 0, kMaxCodeLength);
  }
}

void CodeModel::code_lengths_afresh(ByteView earlier, ByteSpan lengths) {
  int last = 8;  // That was not 0.
  bool absent = false;
  for (std::size_t symbol = 0; symbol < lengths.size(); ++symbol) {
    const int before = earlier[symbol];
    absent = coder_.flag(absent_[(absent ? 2 : 0) + (before == 0 ? 1 : 0)], lengths[symbol] == 0);
    if (!absent) {
      const int expected = before > 0 ? (last + before) / 2 : last;
      last = coder_.near(fresh_length_, expected, lengths[symbol], 1, kMaxCodeLength);
    }
    lengths[symbol] = absent ? 0 : last;
  }
}

void CodeModel::code_header(const CodeLengths& lengths, Header& header) {
  const Header usual = usual_header(builder_, lengths);
  if (!coder_.flag(header_differs_, header != usual)) {
    header = usual;
    return;
  }
  const auto code_count = [&](int least, int& count, int max) {
    count = coder_.near(count_, least, count, least, max);
  };
  code_count(usual.literal_count, header.literal_count, kLiteralSymbols);
  code_count(usual.distance_count, header.distance_count, kDistanceSymbols);
  code_runs(lengths, header);
  const auto expected = usual_run_lengths(builder_, header.runs);
  code_lengths_against(expected, header.run_lengths);
  DecisionCoder::require(std::ranges::max(header.run_lengths) <= Run::kMaxCodeLength);
  code_count(trimmed_run_length_count(header), header.run_length_count, Run::kSymbols);
}

void CodeModel::code_runs(const CodeLengths& lengths, Header& header) {
  const LengthList list(builder_, lengths, header);
  if (coder_.decoding()) header.runs.clear();
  for (int index = 0, number = 0; index < list.size(); ++number) {
    if (coder_.decoding()) header.runs.emplace_back();
    Run& run = header.runs[number];
    const Run usual = list.usual_run(index);
    const int kind = std::max(usual.symbol - Run::kRepeat + 1, 0);
    if (!coder_.flag(run_differs_[kind], run != usual)) {
      run = usual;
    } else if (coder_.flag(run_is_single_[kind], run.symbol < Run::kRepeat)) {
      run = list.single(index);
    } else {
      run.symbol = Run::kRepeat + coder_.bits(2, run.symbol - Run::kRepeat);
      DecisionCoder::require(run.symbol < Run::kSymbols);
      run.extra = coder_.bits(run.extra_bits(), run.extra);
    }
    index += run.size();
    DecisionCoder::require(index <= list.size());
  }
}

}  // namespace qcodec::deflate
