#include "tools/reference/deflate/building.h"

namespace reference::deflate {
namespace {

// Its first nodes are the leaves, by symbol. A parent comes after its children.
class Tree {
 public:
  explicit Tree(std::span<const Int> counts) {
    for (const Int count : counts) nodes_.push_back({max(count, 1)});
  }

  Int size() const { return std::ssize(nodes_); }
  Int weight(Int node) const { return nodes_[node].weight; }
  std::pair<Int, Int> rank(Int node) const { return {weight(node), nodes_[node].height}; }

  Int depth(Int node) const {
    Int depth = 0;
    for (; nodes_[node].parent != kNoParent; node = nodes_[node].parent) ++depth;
    return depth;
  }

  Int make_parent(Int a, Int b) {
    nodes_[a].parent = size();
    nodes_[b].parent = size();
    nodes_.push_back({weight(a) + weight(b), 1 + max(nodes_[a].height, nodes_[b].height)});
    return size() - 1;
  }

 private:
  static constexpr Int kNoParent = -1;

  struct Node {
    Int weight;
    Int height = 0;
    Int parent = kNoParent;
  };

  std::vector<Node> nodes_;
};

// How many words have each length.
struct Words {
  std::array<Int, 16> count = {};

  void split_below(Int d) {
    Int length = d - 1;
    while (count[length] == 0) --length;
    --count[length];
    count[length + 1] += 2;
  }

  PerSymbol deal(const std::vector<Int>& leaves, Int symbols) {
    PerSymbol lengths(symbols);
    Int length = 15;
    for (const Int leaf : leaves) {
      while (count[length] == 0) --length;
      --count[length];
      lengths[leaf] = length;
    }
    return lengths;
  }
};

std::vector<Int> symbols_that_occur(std::span<const Int> counts) {
  std::vector<Int> symbols;
  for (Int s = 0; s < std::ssize(counts); ++s) {
    if (counts[s] > 0) symbols.push_back(s);
  }
  return symbols;
}

void sift(std::vector<Int>& heap, const Tree& tree, Int i) {
  for (Int c = 2 * i + 1; c < std::ssize(heap); c = 2 * i + 1) {
    if (c + 1 < std::ssize(heap) && tree.rank(heap[c + 1]) <= tree.rank(heap[c])) ++c;
    if (tree.rank(heap[i]) <= tree.rank(heap[c])) return;
    std::swap(heap[i], heap[c]);
    i = c;
  }
}

}  // namespace

PerSymbol build_with_heap(std::span<const Int> counts, Int limit) {
  std::vector<Int> heap = symbols_that_occur(counts);
  if (heap.empty()) heap.push_back(0);
  if (heap.size() == 1) heap.push_back(heap[0] < 2 ? heap[0] + 1 : 0);

  Tree tree(counts);
  std::vector<Int> taken;
  for (Int i = std::ssize(heap) / 2 - 1; i >= 0; --i) sift(heap, tree, i);
  while (heap.size() > 1) {
    const Int a = heap[0];
    heap[0] = heap.back();
    heap.pop_back();
    sift(heap, tree, 0);
    const Int b = heap[0];
    heap[0] = tree.make_parent(a, b);
    sift(heap, tree, 0);
    taken.insert(taken.end(), {a, b});
  }

  const Int n = std::ranges::count_if(taken, [&](Int node) { return tree.depth(node) > limit; });
  std::erase_if(taken, [&](Int node) { return node >= std::ssize(counts); });
  PerSymbol lengths(counts.size());
  Words words;
  for (const Int leaf : taken) {
    lengths[leaf] = min(tree.depth(leaf), limit);
    ++words.count[lengths[leaf]];
  }
  if (n == 0) return lengths;
  for (Int i = 0; i < (n + 1) / 2; ++i) {
    words.split_below(limit);
    --words.count[limit];
  }
  return words.deal(taken, std::ssize(counts));
}

PerSymbol build_with_queues(std::span<const Int> counts, Int limit) {
  std::vector<Int> leaves = symbols_that_occur(counts);
  if (leaves.size() < 2) {
    PerSymbol lengths(counts.size());
    lengths[0] = 1;
    lengths[leaves.empty() ? 1 : max(leaves[0], 1)] = 1;
    return lengths;
  }
  std::ranges::sort(leaves, {}, [&](Int s) { return std::pair(counts[s], s); });

  Tree tree(counts);
  const Int first_parent = tree.size();
  auto leaf = leaves.begin();  // The first queue's first node.
  Int parent = first_parent;   // The second's.
  const auto take = [&] {
    const bool is_leaf = parent == tree.size() ||
                         (leaf != leaves.end() && tree.weight(*leaf) <= tree.weight(parent));
    return is_leaf ? *leaf++ : parent++;
  };
  for (Int nodes = std::ssize(leaves); nodes > 1; --nodes) {
    const Int a = take();
    tree.make_parent(a, take());
  }

  Words words;
  words.count[1] = 2;
  for (Int node = tree.size() - 2; node >= first_parent; --node) {
    words.split_below(min(tree.depth(node) + 1, limit));
  }
  return words.deal(leaves, std::ssize(counts));
}

}  // namespace reference::deflate
