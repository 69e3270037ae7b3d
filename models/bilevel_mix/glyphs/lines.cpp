#include "models/bilevel_mix/glyphs/lines.h"

#include <algorithm>
#include <cstddef>
#include <cstdlib>

#include "codec/number_model.h"
#include "models/bilevel_mix/glyphs/components.h"
#include "models/bilevel_mix/glyphs/plan.h"

namespace qcodec::bilevel_mix {
namespace {

constexpr int kCellSide = 64;
constexpr int kMaxComponentsInCell = 48;
constexpr int kLineReach = 32;
constexpr int kNoLine = -1;

std::vector<Box> find_glyph_boxes(const PaddedPage& page) {
  const auto columns = static_cast<std::size_t>(divide_up(page.width(), kCellSide));
  std::vector<int> counts(columns * divide_up(page.height(), kCellSide));
  const auto count_at = [&](const Box& box) -> int& {
    return counts[box.top / kCellSide * columns + box.left / kCellSide];
  };
  std::vector<Box> boxes;
  GlyphAllowance allowance(page);  // Boxes can overlap without limit.
  ComponentFinder finder;
  for (int y = 0; y <= page.height(); ++y) {
    for (const Box& box : finder.add_row(page, y)) {
      if (++count_at(box) <= kMaxComponentsInCell && is_glyph_sized(box) && allowance.take(box))
        boxes.push_back(box);
    }
  }
  std::erase_if(boxes, [&](const Box& box) { return count_at(box) > kMaxComponentsInCell; });
  return boxes;
}

// Moving averages of a line's glyphs.
struct Track {
  int middle;  // In subpels, as is the height.
  int height;
};

int middle_of(const Box& box) { return kSubpels * box.top + kSubpels * box.height / 2; }

// A line goes on across gaps of 12 times its height, to glyphs within 7/8 of its height.
bool continues(const TextLine& line, const Track& track, const Box& box) {
  const int height = std::max(track.height, kSubpels * box.height);
  return kSubpels * (box.left - line.boxes.back().right()) <= 12 * height &&
         8 * std::abs(middle_of(box) - track.middle) <= 7 * height &&
         box.bottom() - line.top < kMaxGlyphDepth / 2 && line.bottom - box.top < kMaxGlyphDepth / 2;
}

}  // namespace

std::vector<TextLine> find_text_lines(const PaddedPage& page) {
  std::vector<Box> boxes = find_glyph_boxes(page);
  if (boxes.empty()) return {};
  std::ranges::stable_sort(boxes, {}, &Box::left);

  // A sweep from left to right, in which each row remembers the last line that ran along it.
  std::vector<TextLine> lines;
  std::vector<Track> tracks;
  std::vector<int> line_at(page.height(), kNoLine);
  const auto nearest_line = [&](const Box& box) {
    for (int step = 0; step < 2 * std::max(box.height, kLineReach); ++step) {
      const int line =
          line_at[std::clamp(middle_of(box) / kSubpels - unfold_sign(step), 0, page.height() - 1)];
      if (line != kNoLine && continues(lines[line], tracks[line], box)) return line;
    }
    lines.push_back({box.top, box.bottom(), {}});
    tracks.push_back({middle_of(box), kSubpels * box.height});
    return static_cast<int>(lines.size()) - 1;
  };
  for (const Box& box : boxes) {
    const int chosen = nearest_line(box);
    TextLine& line = lines[chosen];
    line.top = std::min(line.top, box.top);
    line.bottom = std::max(line.bottom, box.bottom());
    line.boxes.push_back(box);
    Track& track = tracks[chosen];
    const int window = std::min(static_cast<int>(line.boxes.size()), 8);
    track.middle += (middle_of(box) - track.middle) / window;
    track.height += (kSubpels * box.height - track.height) / window;
    line_at[track.middle / kSubpels] = chosen;
  }
  std::ranges::stable_sort(lines, {}, &TextLine::top);
  return lines;
}

void drop_copies(std::vector<TextLine>& lines, const PaddedPage& page, const PaddedPage& other,
                 Point offset) {
  const auto is_copy = [&](const Box& box) {
    for (int y = box.top; y < box.bottom(); ++y) {
      for (int x = box.left; x < box.right(); x += 8) {
        if (page.eight_pels(x, y) != other.eight_pels(x + offset.x, y + offset.y)) return false;
      }
    }
    return true;
  };
  for (TextLine& line : lines) std::erase_if(line.boxes, is_copy);
}

std::vector<int> find_cuts(const PaddedPage& page, const Box& box) {
  std::vector<int> ink(box.width + 8);
  for (int y = box.top; y < box.bottom(); ++y) {
    for (int x = 0; x < box.width; x += 8) {
      const int pels = page.eight_pels(box.left + x, y);
      for (int i = 0; i < 8; ++i) ink[x + i] += pels >> (7 - i) & 1;
    }
  }
  const int reach = std::max(2, box.height / 8);
  std::vector<int> cuts{box.left};
  for (int x = reach + 1; x + reach + 1 < box.width; ++x) {
    if (4 * ink[x] > box.height ||
        std::min_element(&ink[x - reach], &ink[x + reach + 1]) != &ink[x])
      continue;
    int end = x;
    while (end < x + 2 * reach && end + reach < box.width && ink[end] == ink[x]) ++end;
    cuts.push_back(box.left + (x + end) / 2);
  }
  cuts.push_back(box.right());
  return cuts;
}

Box trimmed(const PaddedPage& page, Box box) {
  const auto is_blank = [&](int y) {
    return page.end_of_run({box.left, y}, false, box.right()) == box.right();
  };
  for (; is_blank(box.top); --box.height) ++box.top;
  while (is_blank(box.bottom() - 1)) --box.height;
  return box;
}

}  // namespace qcodec::bilevel_mix
