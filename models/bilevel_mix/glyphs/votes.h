#pragma once

#include <cstdint>
#include <vector>

#include "models/bilevel_mix/padded_page.h"
#include "models/cpu/vector_target.h"

namespace qcodec::bilevel_mix {

// The corner of a frame on some page of the group.
struct Place {
  const PaddedPage* page = nullptr;
  Point corner;
};

// The earlier glyphs that vote on an expected one. Each array has an element for each voter, so
// that vector code can take many at once.
struct Voters {
  static constexpr int kMaxCount = 128;
  static constexpr int kMisfitOfPel = 64;
  static constexpr int kMisfitRows = 16;  // The time constant of a misfit.
  static constexpr int kSliceWidth = 32;
  static constexpr int kTopLevel = 15;

  // The first `member_count` places are a family's members. The others are members moved by a pel,
  // which have no say in the broad picture and start with a misfit.
  Voters(const std::vector<Place>& places, int member_count, const Box& frame,
         std::uint32_t its_sharpness);
  Voters() = default;

  int count = 0;
  int members = 0;
  int width = 0;
  int height = 0;
  int least_misfit = 0;
  std::uint32_t sharpness = 0;  // How fast weight falls with misfit.
  std::vector<const std::uint8_t*> origins;
  std::vector<std::uint32_t> strides;
  std::vector<std::uint32_t> bit_offsets;
  std::vector<std::uint32_t> misfits;  // Pels on which each was wrong, recent rows counting most.
  std::vector<std::uint32_t> equal_shares;
  std::vector<std::uint32_t> pels;  // By slice, then row modulo 4, then voter.
};

// Where `vote` paints: at the frame's left edge, with room for whole slices.
struct VotedRows {
  std::uint8_t* sharp;
  std::uint8_t* next_sharp;
  std::uint8_t* broad;  // Two rows down.
};

// Rows count from the frame's top.
struct VoteFunctions {
  // Compares the voters with a finished row of the page, which starts at `start`.
  void (*update_misfits)(Voters&, int row, const PaddedPage& page, Point start);

  // Call for each row from -2 on. Where frames overlap, the higher level stays.
  void (*vote)(Voters&, int row, const VotedRows&);
};

VoteFunctions vote_functions(VectorTarget target);

}  // namespace qcodec::bilevel_mix
