#include "tools/reference/restoring/fax_words.h"

namespace reference::fax {
namespace {

// ITU-T T.4, tables 2 to 4. White comes before black.
constexpr Int kTerminating[2][64] = {
    {0x135, 0x47,  0x17,  0x18,  0x1B,  0x1C,  0x1E,  0x1F,  0x33,  0x34,  0x27,  0x28,  0x48,
     0x43,  0x74,  0x75,  0x6A,  0x6B,  0xA7,  0x8C,  0x88,  0x97,  0x83,  0x84,  0xA8,  0xAB,
     0x93,  0xA4,  0x98,  0x102, 0x103, 0x11A, 0x11B, 0x112, 0x113, 0x114, 0x115, 0x116, 0x117,
     0x128, 0x129, 0x12A, 0x12B, 0x12C, 0x12D, 0x104, 0x105, 0x10A, 0x10B, 0x152, 0x153, 0x154,
     0x155, 0x124, 0x125, 0x158, 0x159, 0x15A, 0x15B, 0x14A, 0x14B, 0x132, 0x133, 0x134},
    {0x437,  0xA,    0x7,    0x6,    0xB,    0x13,   0x12,   0x23,   0x45,   0x44,   0x84,
     0x85,   0x87,   0x104,  0x107,  0x218,  0x417,  0x418,  0x408,  0x867,  0x868,  0x86C,
     0x837,  0x828,  0x817,  0x818,  0x10CA, 0x10CB, 0x10CC, 0x10CD, 0x1068, 0x1069, 0x106A,
     0x106B, 0x10D2, 0x10D3, 0x10D4, 0x10D5, 0x10D6, 0x10D7, 0x106C, 0x106D, 0x10DA, 0x10DB,
     0x1054, 0x1055, 0x1056, 0x1057, 0x1064, 0x1065, 0x1052, 0x1053, 0x1024, 0x1037, 0x1038,
     0x1027, 0x1028, 0x1058, 0x1059, 0x102B, 0x102C, 0x105A, 0x1066, 0x1067}};
constexpr Int kMakeUp[2][27] = {
    {0x3B,  0x32,  0x57,  0xB7,  0x136, 0x137, 0x164, 0x165, 0x168,
     0x167, 0x2CC, 0x2CD, 0x2D2, 0x2D3, 0x2D4, 0x2D5, 0x2D6, 0x2D7,
     0x2D8, 0x2D9, 0x2DA, 0x2DB, 0x298, 0x299, 0x29A, 0x58,  0x29B},
    {0x40F,  0x10C8, 0x10C9, 0x105B, 0x1033, 0x1034, 0x1035, 0x206C, 0x206D,
     0x204A, 0x204B, 0x204C, 0x204D, 0x2072, 0x2073, 0x2074, 0x2075, 0x2076,
     0x2077, 0x2052, 0x2053, 0x2054, 0x2055, 0x205A, 0x205B, 0x2064, 0x2065}};
constexpr Int kLongMakeUp[13] = {0x808,  0x80C,  0x80D,  0x1012, 0x1013, 0x1014, 0x1015,
                                 0x1016, 0x1017, 0x101C, 0x101D, 0x101E, 0x101F};
constexpr Int kPass = 0b1'0001;
constexpr Int kHorizontal = 0b1'001;
constexpr Int kVertical[7] = {0b1'0000010, 0b1'000010, 0b1'010,    0b1'1,
                              0b1'011,     0b1'000011, 0b1'0000011};

void add_run(Words& words, Int colour, Int run) {
  while (run >= 64) {
    const Int multiple = min(run, 2560) / 64;
    words.push_back(multiple <= 27 ? kMakeUp[colour][multiple - 1] : kLongMakeUp[multiple - 28]);
    run -= 64 * multiple;
  }
  words.push_back(kTerminating[colour][run]);
}

enum class Mode { pass, vertical, horizontal };

// The changing elements that follow from a0.
struct Elements {
  Int colour;  // Of a0.
  Int a1;
  Int a2;
  Int b1;
  Int b2;

  bool near() const { return abs(a1 - b1) <= 3; }
  bool beyond() const { return b2 < a1; }

  Mode standard_mode() const {
    if (beyond()) return Mode::pass;
    return near() ? Mode::vertical : Mode::horizontal;
  }
};

struct RowPair {
  const Changes& row;
  const Changes& above;
  Int w;

  Elements after(Int a0) const {
    const auto at = [&](const Changes& line, Int i) { return i < std::ssize(line) ? line[i] : w; };
    const Int a = std::ranges::upper_bound(row, a0) - row.begin();
    Int b = std::ranges::upper_bound(above, a0) - above.begin();
    if (b % 2 != a % 2) ++b;
    return {a % 2, at(row, a), at(row, a + 1), at(above, b), at(above, b + 1)};
  }

  Mode choose_mode(Elements e, Int mode_rule) const {
    if (mode_rule == 3) return Mode::horizontal;
    if (mode_rule == 1 && e.near()) return Mode::vertical;
    if (mode_rule != 2 || !e.beyond()) return e.standard_mode();
    for (int passes = 0; passes < 5 && e.beyond(); ++passes) e = after(e.b2);
    return e.standard_mode() == Mode::vertical ? Mode::pass : Mode::horizontal;
  }
};

}  // namespace

Words one_dimensional_words(const Changes& row, Int w) {
  Words words;
  Int start = 0;
  Int colour = 0;
  for (const Int change : row) {
    add_run(words, colour, change - start);
    start = change;
    colour = 1 - colour;
  }
  add_run(words, colour, w - start);
  return words;
}

Words two_dimensional_words(const Changes& row, const Changes& above, Int w, Int mode_rule) {
  const RowPair pair = {row, above, w};
  Words words;
  for (Int a0 = -1; a0 < w;) {
    const Elements e = pair.after(a0);
    switch (pair.choose_mode(e, mode_rule)) {
      case Mode::pass:
        words.push_back(kPass);
        a0 = e.b2;
        break;
      case Mode::vertical:
        words.push_back(kVertical[3 + e.a1 - e.b1]);
        a0 = e.a1;
        break;
      case Mode::horizontal:
        words.push_back(kHorizontal);
        add_run(words, e.colour, e.a1 - max(a0, 0));
        add_run(words, 1 - e.colour, e.a2 - e.a1);
        a0 = e.a2;
        break;
    }
  }
  return words;
}

}  // namespace reference::fax
