// PackBits. A packet is a header h, then h + 1 literal bytes (h < 128), or one byte that stands
// 257 - h times (h > 128), or nothing. Encoders differ over a pair of equal bytes.

#include <algorithm>
#include <vector>

#include "imageio/base/uncodable.h"
#include "imageio/streams/compression.h"
#include "imageio/streams/corrections.h"

namespace qcodec {

namespace {

constexpr std::size_t kLongest = 128;
constexpr unsigned kNoPacket = 128;
constexpr unsigned kHabitSwitch = 256;  // A correction is a header, or this plus a habit.

// When a pair is a run. The values are recorded in files.
enum PairRule : unsigned {
  kUnlessBetweenLiterals,  // As libtiff has it.
  kNever,
  kAlways,
  kUnlessAfterLiteral,
  kRuleCount,
};

// A rule, and how far short of 128 bytes an encoder ends its runs and its literals.
struct Habit {
  static constexpr unsigned kShortfalls = 3;
  static constexpr unsigned kCount = kRuleCount * kShortfalls * kShortfalls;

  unsigned rule() const { return number % kRuleCount; }
  std::size_t longest_run() const { return kLongest - number / kRuleCount % kShortfalls; }
  std::size_t longest_literal() const { return kLongest - number / kRuleCount / kShortfalls; }

  int distance(Habit other) const {
    return int{rule() != other.rule()} + int{longest_run() != other.longest_run()} +
           int{longest_literal() != other.longest_literal()};
  }

  unsigned number = kUnlessBetweenLiterals;
};

std::size_t run_at(ByteView row, std::size_t x, std::size_t longest) {
  const std::size_t end = std::min(row.size(), x + longest);
  std::size_t next = x;
  while (next < end && row[next] == row[x]) ++next;
  return next - x;
}

bool pair_ends_literal(ByteView row, std::size_t x, unsigned rule) {
  if (rule == kUnlessBetweenLiterals) return x + 2 > kLongest || run_at(row, x + 2, 2) != 1;
  return rule == kAlways;
}

// The header of the packet that starts what is left of a row.
unsigned choose_header(ByteView row, Habit habit) {
  const unsigned rule = habit.rule();
  const std::size_t run = run_at(row, 0, habit.longest_run());
  if (run >= (rule == kNever ? 3 : 2)) return 257 - run;
  const std::size_t end = std::min(row.size(), habit.longest_literal());
  std::size_t x = 1;
  for (; x < end; ++x) {
    if (x + 1 == row.size() || row[x] != row[x + 1]) continue;
    if (run_at(row, x, 3) == 3 || pair_ends_literal(row, x, rule)) break;
  }
  return x - 1;
}

// A packet under way. It may go on into the next row.
struct Packet {
  explicit Packet(unsigned header = kNoPacket) : run(header > kNoPacket) {
    if (header != kNoPacket) left = run ? 257 - header : header + 1;
  }

  // Takes the packet's share of `room` bytes.
  std::size_t take(std::size_t room) {
    const std::size_t count = std::min(left, room);
    left -= count;
    return count;
  }

  bool run;
  std::size_t left = 0;
};

class PackBitsDecoder final : public StripDecoder {
 public:
  PackBitsDecoder(const RowFormat& /*format*/, PieceReader& input) : input_(input) {}

  void read_row(ByteSpan row) override {
    headers_.clear();
    for (std::size_t x = 0; x < row.size();) {
      if (packet_.left == 0) {
        headers_.emplace_back(x, next_byte());
        packet_ = Packet(headers_.back().second);
        if (packet_.run) repeated_ = next_byte();
      }
      const ByteSpan part = row.subspan(x, packet_.take(row.size() - x));
      if (packet_.run) {
        std::ranges::fill(part, repeated_);
      } else if (!input_.read(part)) {
        throw_ended();
      }
      x += part.size();
    }
    for (const auto& [x, header] : headers_) note(row.subspan(x), header);
  }

  StripTrace finish() override {
    return {corrections_.take(), input_.position(),
            packet_.left == 0 ? Replay::certain : Replay::unknown, version_};
  }

 private:
  [[noreturn]] static void throw_ended() { throw_bad_data("a PackBits strip ends early"); }

  std::uint8_t next_byte() {
    const ByteView byte = input_.take(1);
    if (byte.empty()) throw_ended();
    return byte[0];
  }

  void note(ByteView rest, unsigned header) {
    if (choose_header(rest, habit_) == header) {
      corrections_.agree();
      return;
    }
    corrections_.differ();
    Habit next{0};
    while (next.number < Habit::kCount &&
           (next.distance(habit_) != 1 || choose_header(rest, next) != header))
      ++next.number;
    if (next.number == Habit::kCount) return corrections_.put(header);
    habit_ = next;
    if (next.number >= kRuleCount) version_ = FormatVersion::release2;
    corrections_.put(kHabitSwitch + next.number);
  }

  PieceReader& input_;
  Packet packet_;
  std::uint8_t repeated_ = 0;
  std::vector<std::pair<std::size_t, unsigned>> headers_;  // This row's, with where they start.
  Habit habit_;
  FormatVersion version_ = FormatVersion::release1;
  CorrectionWriter corrections_;
};

class PackBitsEncoder final : public StripEncoder {
 public:
  PackBitsEncoder(const RowFormat& /*format*/, ByteView corrections, BitWriter& output)
      : corrections_(corrections), output_(output) {}

  void write_row(ByteView row) override {
    while (!row.empty()) {
      if (packet_.left == 0) {
        const unsigned header = next_header(row);
        output_.put(header, 8);
        packet_ = Packet(header);
        if (packet_.run) output_.put(row[0], 8);
      }
      const std::size_t count = packet_.take(row.size());
      if (!packet_.run) output_.put_bytes(row.first(count));
      row = row.subspan(count);
    }
  }

 private:
  unsigned next_header(ByteView rest) {
    if (corrections_.differs()) {
      const unsigned value = corrections_.get(0, kHabitSwitch + Habit::kCount - 1);
      if (value < kHabitSwitch) return value;
      habit_.number = value - kHabitSwitch;
    }
    return choose_header(rest, habit_);
  }

  CorrectionReader corrections_;
  BitWriter& output_;
  Packet packet_;
  Habit habit_;
};

}  // namespace

const StripCodec kPackBits = {.id = Compression::packbits,
                              .decoder = make_as<StripDecoder, PackBitsDecoder>,
                              .encoder = make_as<StripEncoder, PackBitsEncoder>,
                              .bytes_per_byte = 128 / 2.0};

}  // namespace qcodec
