#pragma once

#include <array>

#include "imageio/streams/decision_coder.h"
#include "imageio/streams/deflate/block.h"
#include "imageio/streams/deflate/huffman.h"

namespace qcodec::deflate {

// Codes which Huffman codes a block has, and how its header writes them.
class CodeModel {
 public:
  CodeModel(DecisionCoder& coder, TreeBuilder builder) : coder_(coder), builder_(builder) {}

  // Predicts the codes from the block's tokens.
  void code_after_tokens(Block& block, ByteView data);

  // Spells them out, so that they can predict the tokens.
  void code_before_tokens(Block& block);

 private:
  void code_lengths_against(ByteView expected, ByteSpan lengths);
  void code_lengths_afresh(ByteView earlier, ByteSpan lengths);
  void code_header(const CodeLengths& lengths, Header& header);
  void code_runs(const CodeLengths& lengths, Header& header);

  DecisionCoder& coder_;
  TreeBuilder builder_;
  CodeLengths earlier_;  // Of the last block whose codes were spelt out.

  std::array<Odds, 2> dynamic_;
  Odds lengths_differ_;
  Odds header_differs_;
  std::array<DifferenceOdds, 2> length_;
  std::array<Odds, 4> absent_;
  DifferenceOdds fresh_length_;
  DifferenceOdds count_;
  std::array<Odds, 4> run_differs_;
  std::array<Odds, 4> run_is_single_;
};

}  // namespace qcodec::deflate
