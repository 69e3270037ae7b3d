#pragma once

#include <array>

#include "codec/coder_id.h"

namespace qcodec {

// Table 4 of the Q-Coder paper: bits for each CCITT chart under the 7-pel predictor.
struct Table4Column {
  CoderId coder;
  std::array<int, 8> bits;
};

inline constexpr std::array<Table4Column, 4> kTable4 = {{
    {CoderId::q5, {119752, 71568, 187728, 446816, 215888, 112256, 468232, 124768}},
    {CoderId::q6, {123632, 72232, 192224, 461200, 220176, 113992, 465840, 125280}},
    {CoderId::multirate, {119816, 71400, 187400, 447304, 215960, 111808, 466304, 123840}},
    {CoderId::multirate24, {119000, 70696, 185952, 444184, 214120, 110544, 462840, 123056}},
}};

}  // namespace qcodec
