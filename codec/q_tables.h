#pragma once

// The Q-Coder's tables, from Pennebaker and Mitchell, "Probability estimation for the Q-Coder"
// (IBM J. Res. Develop. 32, 1988).
//
//   Paper   Here
//   A       interval   0x1000 stands for 0.75; renormalised into 0x1000..0x1FFF
//   C       bottom     the lower end of the interval
//   CT      countdown  shifts until the next byte is due
//   Qe      qe         the estimated probability of the less probable symbol (LPS)
//   Rcr     rate       how often renormalisations of one kind have followed each other

#include <array>
#include <cstdint>

namespace qcodec {

inline constexpr int kQFractionBits = 12;
inline constexpr int kQIntervalBits = kQFractionBits + 1;
inline constexpr int kQMinInterval = 1 << kQFractionBits;

// An MPS renormalisation moves one row down, and an LPS `decrement` rows up. An LPS in row 0
// exchanges the MPS instead.
struct QeRow {
  std::uint16_t qe;
  std::uint8_t decrement;
};

// Table 1.
inline constexpr std::array<QeRow, 30> kQe5Table = {{
    {0xAC1, 0}, {0xA81, 1}, {0xA01, 1}, {0x901, 1}, {0x701, 1}, {0x681, 1}, {0x601, 1}, {0x501, 2},
    {0x481, 2}, {0x441, 2}, {0x381, 2}, {0x301, 2}, {0x2C1, 2}, {0x281, 2}, {0x241, 2}, {0x181, 2},
    {0x121, 2}, {0x0E1, 2}, {0x0A1, 2}, {0x071, 2}, {0x059, 2}, {0x053, 2}, {0x027, 2}, {0x017, 2},
    {0x013, 3}, {0x00B, 2}, {0x007, 3}, {0x005, 2}, {0x003, 3}, {0x001, 2},
}};

// Table 2.
inline constexpr std::array<QeRow, 61> kQe6Table = {{
    {0xA81, 0}, {0xA01, 1}, {0x981, 1}, {0x901, 1}, {0x8A1, 1}, {0x7C1, 1}, {0x761, 1}, {0x701, 1},
    {0x6C1, 1}, {0x681, 1}, {0x641, 1}, {0x601, 1}, {0x581, 1}, {0x501, 2}, {0x4C1, 1}, {0x4A1, 1},
    {0x481, 2}, {0x461, 1}, {0x441, 2}, {0x421, 2}, {0x3C1, 1}, {0x381, 1}, {0x341, 1}, {0x301, 1},
    {0x2E1, 2}, {0x2C1, 1}, {0x2A1, 1}, {0x281, 2}, {0x261, 1}, {0x241, 2}, {0x221, 2}, {0x1E1, 1},
    {0x1A1, 2}, {0x181, 1}, {0x161, 2}, {0x141, 1}, {0x131, 2}, {0x121, 2}, {0x0F1, 1}, {0x0E1, 2},
    {0x0C1, 1}, {0x0A1, 2}, {0x091, 2}, {0x079, 1}, {0x071, 2}, {0x061, 1}, {0x053, 2}, {0x049, 2},
    {0x039, 1}, {0x033, 1}, {0x025, 2}, {0x023, 2}, {0x019, 1}, {0x013, 2}, {0x011, 2}, {0x00B, 2},
    {0x009, 2}, {0x007, 2}, {0x005, 2}, {0x003, 2}, {0x001, 2},
}};

// The extra rows that the multirate estimator moves, by Rcr. Not IBM's Table 3, which our copy of
// the paper lacks, but a reconstruction fitted to the multirate column of its Table 4.
inline constexpr int kQRates = 16;
inline constexpr std::array<std::uint8_t, kQRates> kExtraDecrement = {0, 0, 1, 1, 2, 3,  5,  5,
                                                                      5, 5, 5, 5, 9, 10, 10, 12};
inline constexpr std::array<std::uint8_t, kQRates> kExtraIncrement = {0, 0, 1, 1, 1, 2, 2, 2,
                                                                      2, 2, 3, 3, 3, 4, 7, 7};

}  // namespace qcodec
