#pragma once

// As much of the graphics state as tells whether an image appears as it is.

#include <optional>
#include <vector>

#include "imageio/pdf/backend/content.h"

namespace qcodec::pdf::plugin {

struct Paint {
  Matrix matrix;
  Box clip;
  bool is_altered = false;  // By transparency, a transfer function, or a clip that is no box.
  bool is_additive = true;  // The colour space of fills.
  bool is_black = true;     // Their colour.
  int text_mode = 0;

  // For the operators that set these fields, but for the clip. It ignores the others.
  void follow(const Operation& operation, const Object& resources);

  void clip_to(const std::optional<Box>& box);
};

// The path that is being built.
class Path {
 public:
  // Returns whether the operator has painted it.
  bool follow(const Operation& operation, Paint& paint);

 private:
  void add(Point point, const Matrix& matrix);
  std::optional<Box> box() const;

  std::vector<Point> points_;  // Up to one more than a rectangle has.
  bool is_curved_ = false;
  bool is_clip_ = false;
};

}  // namespace qcodec::pdf::plugin
