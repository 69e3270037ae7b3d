// docs/format/deflate.md: codes and headers.
#pragma once

#include "tools/reference/deflate/corrections.h"
#include "tools/reference/deflate/symbols.h"

namespace reference::deflate {

// The order in which a header lists the lengths of the third code (RFC 1951).
constexpr Int kThirdOrder[19] = {16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15};

struct Header {
  std::array<Int, 3> listed = {};  // How many lengths, of each of the three codes.
  std::vector<Symbol> runs;
  PerSymbol third_lengths;
};

// The default is those of a fixed block.
struct Codes {
  bool dynamic = false;
  PerSymbol lengths = fixed_lengths();
  Header header = {};
};

class CodeReader {
 public:
  CodeReader(Corrections& in, bool is_libdeflate) : in_(in), is_libdeflate_(is_libdeflate) {}

  Codes read_predicted(const std::vector<Symbol>& symbols);
  Codes read_spelt_out(bool empty);

 private:
  PerSymbol build(std::span<const Int> counts, Int limit) const;
  PerSymbol usual_lengths(const std::vector<Symbol>& symbols) const;
  PerSymbol usual_third_lengths(const std::vector<Symbol>& runs) const;
  void correct_lengths(PerSymbol& lengths, Int most);
  Symbol usual_run(const PerSymbol& list, Int i, Int first_distance) const;
  Symbol correct_run(const Symbol& usual, Int entry);
  Header make_header(const PerSymbol& lengths, bool differs);
  Header read_header(const PerSymbol& lengths);

  Corrections& in_;
  bool is_libdeflate_;
  PerSymbol earlier_ = PerSymbol(kSymbols);

  Counter dynamic_[2];
  Counter differs_;
  NearCounters code_length_[2];
  Counter absent_[4];
  NearCounters fresh_length_;
  Counter header_differs_;
  NearCounters count_;
  Counter run_differs_[4];
  Counter run_alone_[4];
};

}  // namespace reference::deflate
