#include "imageio/streams/deflate/huffman.h"

#include <algorithm>
#include <array>

#include "codec/compiler.h"
#include "imageio/streams/deflate/block.h"

namespace qcodec::deflate {

namespace {

using WordsOfLength = std::array<int, kMaxCodeLength + 1>;

constexpr int kMaxNodes = 2 * kLiteralSymbols;

// A leaf's number is its symbol. Joined nodes are numbered from kLiteralSymbols on.
struct TreeNode {
  std::uint64_t rank() const { return std::uint64_t{weight} << 16 | height; }

  std::uint32_t weight;
  std::uint16_t height;
  std::uint16_t number;
};

// A list that needs no allocation, since small blocks come by the thousand.
class NodeList {
 public:
  int size() const { return size_; }
  TreeNode& operator[](int index) { return nodes_[index]; }
  std::span<TreeNode> all() { return std::span(nodes_).first(size_); }
  void push(TreeNode node) { nodes_[size_++] = node; }
  TreeNode pop() { return nodes_[--size_]; }

 private:
  std::array<TreeNode, kMaxNodes> nodes_;
  int size_ = 0;
};

void list_leaves(std::span<const std::uint32_t> counts, NodeList& leaves) {
  for (std::size_t symbol = 0; symbol < counts.size(); ++symbol) {
    if (counts[symbol] > 0) leaves.push({counts[symbol], 0, static_cast<std::uint16_t>(symbol)});
  }
}

// The longest words go to the leaves that come first.
void deal_lengths(std::span<const TreeNode> nodes, WordsOfLength words, ByteSpan lengths) {
  int length = kMaxCodeLength;
  for (const TreeNode& node : nodes) {
    if (node.number >= kLiteralSymbols) continue;
    while (words[length] == 0) --length;
    --words[length];
    lengths[node.number] = length;
  }
}

// Makes two words of the longest one that is shorter than `limit`.
void split_word(WordsOfLength& words, int limit) {
  int length = limit - 1;
  while (words[length] == 0) --length;
  --words[length];
  words[length + 1] += 2;
}

void sift_down(NodeList& heap, int index) {
  const TreeNode node = heap[index];
  for (int child = 2 * index + 1; child < heap.size(); child = 2 * index + 1) {
    if (child + 1 < heap.size() && heap[child + 1].rank() <= heap[child].rank()) ++child;
    if (node.rank() <= heap[child].rank()) break;
    heap[index] = heap[child];
    index = child;
  }
  heap[index] = node;
}

void build_with_heap(NodeList& heap, int max_length, ByteSpan lengths) {
  if (heap.size() == 0) heap.push({1, 0, 0});
  if (heap.size() == 1) {
    heap.push({1, 0, static_cast<std::uint16_t>(heap[0].number < 2 ? heap[0].number + 1 : 0)});
  }
  for (int index = heap.size() / 2 - 1; index >= 0; --index) sift_down(heap, index);

  NodeList taken;  // Nodes 2i and 2i + 1 are the children of the i-th joined node.
  for (std::uint16_t number = kLiteralSymbols; heap.size() > 1; ++number) {
    const TreeNode first = heap[0];
    heap[0] = heap.pop();
    sift_down(heap, 0);
    const TreeNode second = heap[0];
    taken.push(first);
    taken.push(second);
    const std::uint16_t height = std::max(first.height, second.height) + 1;
    heap[0] = {first.weight + second.weight, height, number};
    sift_down(heap, 0);
  }

  std::array<std::uint8_t, kMaxNodes> depths{};
  WordsOfLength words{};
  int too_deep = 0;
  for (int index = taken.size() - 1; index >= 0; --index) {
    const int parent_depth = depths[kLiteralSymbols + index / 2];
    const int depth = std::min(parent_depth + 1, max_length);
    const int number = taken[index].number;
    too_deep += parent_depth == max_length ? 1 : 0;
    depths[number] = depth;
    if (number < kLiteralSymbols) {
      lengths[number] = depth;
      ++words[depth];
    }
  }
  if (too_deep == 0) return;
  for (; too_deep > 0; too_deep -= 2) {
    split_word(words, max_length);
    --words[max_length];
  }
  deal_lengths(taken.all(), words, lengths);
}

void build_with_queues(NodeList& leaves, int max_length, ByteSpan lengths) {
  if (leaves.size() < 2) {
    lengths[0] = 1;
    lengths[leaves.size() == 1 && leaves[0].number > 0 ? leaves[0].number : 1] = 1;
    return;
  }
  std::ranges::sort(leaves.all(), {}, [](const TreeNode& leaf) {
    return std::uint64_t{leaf.weight} << 16 | leaf.number;
  });

  // Joined nodes arise in order of weight, so they form a second sorted queue.
  const int root = leaves.size() - 2;
  std::array<std::uint32_t, kLiteralSymbols> weights{};
  std::array<int, kLiteralSymbols> parents{};
  for (int node = 0, leaf = 0, joined = 0; node <= root; ++node) {
    for (int child = 0; child < 2; ++child) {
      if (leaf < leaves.size() && (joined == node || leaves[leaf].weight <= weights[joined])) {
        weights[node] += leaves[leaf++].weight;
      } else {
        weights[node] += weights[joined];
        parents[joined++] = node;
      }
    }
  }

  std::array<int, kLiteralSymbols> depths{};
  WordsOfLength words{0, 2};
  for (int node = root - 1; node >= 0; --node) {
    depths[node] = depths[parents[node]] + 1;
    split_word(words, std::min(depths[node] + 1, max_length));
  }
  deal_lengths(leaves.all(), words, lengths);
}

std::uint16_t mirror_word(unsigned word, int length) {
  word = (word & 0x5555) << 1 | (word >> 1 & 0x5555);
  word = (word & 0x3333) << 2 | (word >> 2 & 0x3333);
  word = (word & 0x0F0F) << 4 | (word >> 4 & 0x0F0F);
  return byte_swap<std::uint16_t>(word) >> (16 - length);
}

}  // namespace

void build_code_lengths(TreeBuilder builder, std::span<const std::uint32_t> counts, int max_length,
                        ByteSpan lengths) {
  std::ranges::fill(lengths, 0);
  NodeList leaves;
  list_leaves(counts, leaves);
  (builder == TreeBuilder::heap ? build_with_heap : build_with_queues)(leaves, max_length, lengths);
}

bool assign_words(ByteView lengths, std::span<std::uint16_t> words) {
  WordsOfLength counts{};
  for (const int length : lengths) ++counts[length];
  WordsOfLength next{};
  for (int length = 1; length < kMaxCodeLength; ++length) {
    next[length + 1] = 2 * (next[length] + counts[length]);
  }
  if (next.back() + counts.back() > 1 << kMaxCodeLength) return false;
  for (std::size_t symbol = 0; symbol < lengths.size(); ++symbol) {
    const int length = lengths[symbol];
    words[symbol] = length > 0 ? mirror_word(next[length]++, length) : 0;
  }
  return true;
}

}  // namespace qcodec::deflate
