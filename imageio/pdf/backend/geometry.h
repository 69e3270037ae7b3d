#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "imageio/pdf/backend/objects.h"

namespace qcodec::pdf::plugin {

struct Point {
  double x = 0;
  double y = 0;
};

struct Box {
  double left = 0;
  double bottom = 0;
  double right = 0;
  double top = 0;

  static Box between(Point one, Point other) {
    return {std::min(one.x, other.x), std::min(one.y, other.y), std::max(one.x, other.x),
            std::max(one.y, other.y)};
  }

  // Empty unless the object is a rectangle.
  static Box of(const Object& array) {
    const std::vector<Object> n = items(array);
    if (n.size() != 4) return {};
    return between({number_or(n[0], 0), number_or(n[1], 0)},
                   {number_or(n[2], 0), number_or(n[3], 0)});
  }

  double width() const { return right - left; }
  double height() const { return top - bottom; }
  bool is_empty() const { return !(width() > 0 && height() > 0); }

  Box within(const Box& other) const {
    return {std::max(left, other.left), std::max(bottom, other.bottom),
            std::min(right, other.right), std::min(top, other.top)};
  }
};

// A transformation, as `cm` takes it.
struct Matrix {
  double a = 1;
  double b = 0;
  double c = 0;
  double d = 1;
  double e = 0;
  double f = 0;

  static Matrix of(const Object& array) {
    const std::vector<Object> m = items(array);
    if (m.size() != 6) return {};
    return {number_or(m[0], 1), number_or(m[1], 0), number_or(m[2], 0),
            number_or(m[3], 1), number_or(m[4], 0), number_or(m[5], 0)};
  }

  Point map(Point point) const {
    return {point.x * a + point.y * c + e, point.x * b + point.y * d + f};
  }

  // Right only for a matrix that is_square.
  Box map(const Box& box) const {
    return Box::between(map(Point{box.left, box.bottom}), map(Point{box.right, box.top}));
  }

  Matrix then(const Matrix& outer) const {
    const Point origin = outer.map(Point{e, f});
    return {a * outer.a + b * outer.c,
            a * outer.b + b * outer.d,
            c * outer.a + d * outer.c,
            c * outer.b + d * outer.d,
            origin.x,
            origin.y};
  }

  bool swaps_axes() const { return std::abs(b * c) > std::abs(a * d); }

  // Whether it keeps edges along the axes, to about a pel in a page.
  bool is_square() const {
    constexpr double kMostSlope = 0.0005;
    const auto dwarfs = [](double large, double small) {
      return std::abs(small) <= kMostSlope * std::abs(large);
    };
    return swaps_axes() ? dwarfs(b, a) && dwarfs(c, d) : dwarfs(a, b) && dwarfs(d, c);
  }

  // TIFF's, of an image that is drawn under it.
  int orientation() const {
    if (swaps_axes()) return b < 0 ? (c < 0 ? 5 : 6) : (c < 0 ? 8 : 7);
    return d < 0 ? (a < 0 ? 3 : 4) : (a < 0 ? 2 : 1);
  }

  // For a matrix that gives inches.
  Placing placing(std::uint32_t page) const {
    return {page, std::sqrt(a * a + b * b), std::sqrt(c * c + d * d), orientation()};
  }
};

}  // namespace qcodec::pdf::plugin
