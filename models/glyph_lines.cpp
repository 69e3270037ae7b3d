#include "models/glyph_lines.h"

#include <algorithm>
#include <cstddef>

#include "models/components.h"
#include "models/glyph_plan.h"

namespace qcodec::bilevel_mix {
namespace {

constexpr int kCellSide = 64;
constexpr int kMaxComponentsInCell = 48;
constexpr int kNoLine = -1;

std::vector<Box> find_glyph_boxes(const PaddedPage& page) {
  const auto columns = static_cast<std::size_t>(divide_up(page.width(), kCellSide));
  std::vector<int> crowds(columns * divide_up(page.height(), kCellSide));
  const auto crowd_at = [&](const Box& box) -> int& {
    return crowds[box.top / kCellSide * columns + box.left / kCellSide];
  };
  std::vector<Box> boxes;
  ComponentFinder finder;
  for (int y = 0; y <= page.height(); ++y) {
    for (const Box& box : finder.add_row(page, y)) {
      if (++crowd_at(box) <= kMaxComponentsInCell && is_glyph_sized(box)) boxes.push_back(box);
    }
  }
  std::erase_if(boxes, [&](const Box& box) { return crowd_at(box) > kMaxComponentsInCell; });
  return boxes;
}

bool continues(const TextLine& line, const Box& box) {
  const int tallest = std::max(line.tallest, box.height);
  const int extent = std::max(line.bottom, box.bottom()) - std::min(line.top, box.top);
  return box.left - line.boxes.back().right() <= 8 * tallest && extent <= 2 * tallest + 8;
}

}  // namespace

std::vector<TextLine> find_text_lines(const PaddedPage& page) {
  std::vector<Box> boxes = find_glyph_boxes(page);
  if (boxes.empty()) return {};
  std::ranges::stable_sort(boxes, {}, &Box::left);

  // A sweep from left to right, in which each row remembers the last line that touched it.
  std::vector<TextLine> lines;
  std::vector<int> line_at(page.height(), kNoLine);
  for (const Box& box : boxes) {
    auto chosen = static_cast<int>(lines.size());
    for (const int y : {box.top + box.height / 2, box.bottom() - 1, box.top}) {
      if (line_at[y] != kNoLine && continues(lines[line_at[y]], box)) {
        chosen = line_at[y];
        break;
      }
    }
    if (chosen == std::ssize(lines)) lines.push_back({box.top, box.bottom(), box.height, {}});
    TextLine& line = lines[chosen];
    line.top = std::min(line.top, box.top);
    line.bottom = std::max(line.bottom, box.bottom());
    line.tallest = std::max(line.tallest, box.height);
    line.boxes.push_back(box);
    std::fill_n(line_at.begin() + box.top, box.height, chosen);
  }
  std::ranges::stable_sort(lines, {}, &TextLine::top);
  return lines;
}

}  // namespace qcodec::bilevel_mix
