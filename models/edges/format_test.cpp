// A plain decoder that follows docs/format/edges.md line by line. A mistake in the one loop that
// serves both directions would still round-trip; it would not get past this.

#include <gtest/gtest.h>

#include <vector>

#include "codec/q_coder_hardware.h"
#include "models/edges/code_layout.h"
#include "models/edges/model.h"
#include "models/test_pages.h"

namespace qcodec {

namespace tables {
ByteView edges_starts();
}

namespace {

class PlainEdgesDecoder {
 public:
  PlainEdgesDecoder(const edges::CodeStrings& strings, int width)
      : plain_(strings.plain), coder_(strings.coded), width_(width) {
    for (const std::uint8_t start : tables::edges_starts()) {
      states_.emplace_back(Q5Rule::numbered(start));
    }
  }

  std::vector<Change> next_row() {
    const int repeat = decide(87456 + 2 * repeats_ + above_.empty());
    repeats_ = (2 * repeats_ + repeat) % 4;
    if (repeat == 0) read_row();
    std::vector<Change> changes(above_.size());
    std::ranges::transform(above_, changes.begin(), &Edge::x);
    return changes;
  }

  std::size_t contexts() const { return states_.size(); }

 private:
  struct Edge {
    int x, last, turn = 0, wait = 0;
  };
  using List = std::vector<int>;

  static int exceeded(int distance, const List& limits) {
    return static_cast<int>(std::ranges::lower_bound(limits, distance) - limits.begin());
  }
  static int room(int most) {
    return exceeded(most, {0, 1, 2, 3, 5, 7, 11, 15, 23, 31, 47, 63, 127, 255, 511});
  }
  static int history(const Edge& e) {
    return e.last >= 5 ? 40 + e.last : 9 * e.last + 3 * e.turn + (e.wait > 1) + (e.wait == 5);
  }

  int decide(int context) { return coder_.code(states_.at(context), false); }
  int x_above(std::size_t j) const { return j < above_.size() ? above_[j].x : width_; }
  int run(int most) const { return 10 * room(most) + 2 * previous_ + std::ssize(row_) % 2; }

  int symbol(int first, int bits) {
    int node = 0;
    for (int i = 0; i < bits; ++i) node = 2 * node + 1 + decide(first + node);
    return node - ((1 << bits) - 1);
  }

  int number(int first, const List& starts, int most) {
    const int token = symbol(first, 3);
    const int last = token == 7 ? most : std::min(most, starts[token + 1] - 1);
    int value = starts[token];
    for (int i = 0; (last - starts[token]) >> i > 0; ++i, ++bit_) {
      value += (plain_.at(bit_ / 8) >> bit_ % 8 & 1) << i;
    }
    return value;
  }

  void read_row() {
    row_.clear();
    j_ = 0;
    a0_ = b0_ = -1;
    previous_ = 1;
    while (x_above(j_) < width_) step();
    bool sure = above_.empty();
    for (; a0_ < width_ - 1 && (sure || decide(87296 + run(width_ - a0_ - 2))); sure = false) {
      new_run(width_);
    }
    if (!row_.empty() && row_.back().x == width_) row_.pop_back();
    above_ = row_;
  }

  void step() {
    const Edge e = above_[j_];
    const int colour = j_ % 2;
    const int b1 = e.x;
    const int b2 = x_above(j_ + 1);
    const int spacing =
        6 * exceeded(b1 - b0_, {1, 2, 3, 4, 6, 10, 40}) + exceeded(b2 - b1, {1, 2, 3, 5, 10});
    const int site = 48 * (2 * history(e) + colour) + spacing;
    const int s = symbol(16 * site + 4 * std::min(previous_, 3), 2);
    if (s < 3) return move(e, s - 1);

    const int escape = 72192 + 16 * (48 * (2 * e.last + colour) + spacing) + 3 * previous_;
    if (decide(escape)) {
      j_ += 2;
      a0_ = b0_ = b2;
      previous_ = 3;
    } else if (decide(escape + 1)) {
      new_run(b1 - 1);
      b0_ = a0_;
    } else {
      const int right = decide(escape + 2);
      const int most = right ? b2 - b1 - 2 : b1 - a0_ - 3;
      const int size = 2 + number(82944 + 8 * (14 * room(most) + 7 * right + e.last), sizes_, most);
      move(e, right ? size : -size);
    }
  }

  void move(const Edge& e, int by) {
    Edge moved = {e.x + by, 2 + std::clamp(by, -2, 2), e.turn, std::min(e.wait + 1, 5)};
    if (e.last != 2) {
      moved.wait = 1;
      moved.turn = (e.last > 2) + (e.last > 4);
    }
    row_.push_back(moved);
    ++j_;
    a0_ = moved.x;
    b0_ = e.x;
    previous_ = 1 + std::clamp(by, -1, 1);
  }

  void new_run(int limit) {
    int most = limit - a0_ - 2;
    const int length = 1 + number(84736 + 8 * run(most), sizes_, most);
    most -= length - 1;
    const int start = a0_ + 1 + number(86016 + 8 * run(most), gaps_, most);
    row_.insert(row_.end(), {{start, 5}, {start + length, 6}});
    a0_ = start + length;
    previous_ = 4;
  }

  List sizes_ = {0, 1, 2, 3, 5, 9, 17, 33};
  List gaps_ = {0, 1, 2, 4, 8, 16, 48, 176};
  Bytes plain_;
  std::size_t bit_ = 0;
  HardwareQDecoder<Q5State> coder_;
  std::vector<Q5State> states_;
  int width_;
  std::vector<Edge> above_;
  std::vector<Edge> row_;
  int repeats_ = 0;
  int j_ = 0;
  int a0_ = 0;
  int b0_ = 0;
  int previous_ = 0;
};

TEST(EdgesFormat, IsWhatItsSpecificationSays) {
  const Raster rings = test::page_of({900, 300, 1}, [](int x, int y) {
    return ((x - 500) * (x - 500) + 9 * (y - 100) * (y - 100)) / 9000 % 2;
  });
  for (const Raster& page : {test::ink_page(1500, 300, 1), test::ink_page(30, 400, 2), rings,
                             test::noise_page({100, 100, 1}, 3), test::screened_page(200, 50)}) {
    ChangeRows rows(page.shape().width);
    rows.append(page.view());
    const edges::CodeStrings strings = edges::separate(encode_edges(page.view(), {CoderId::q5}));
    PlainEdgesDecoder decoder(strings, rows.width());
    ASSERT_EQ(decoder.contexts(), 87464U);
    for (int y = 0; y < rows.height(); ++y) {
      ASSERT_TRUE(std::ranges::equal(decoder.next_row(), rows.view().row(y))) << y;
    }
  }
}

TEST(EdgesFormat, InterleavesItsStringsInParts) {
  Bytes expected = {2, 2, 1, 7, 7};
  expected.resize(5 + 1024);
  expected.insert(expected.end(), {7, 0});
  edges::Interleaver parts;
  parts.note(1024, 1);
  parts.note(1025, 2);
  EXPECT_EQ(parts.interleave(Bytes(1025), Bytes(3, 7)), expected);
}

}  // namespace
}  // namespace qcodec
