// docs/format/container.md: from a plane's stripes to its pels.
#pragma once

#include "tools/reference/container.h"

namespace reference {

// A plane's final samples. Those of the stored model, which are all one level, take no memory.
class Image {
 public:
  Image(const Plane& plane, const Shape& shape);

  const Shape& shape() const { return shape_; }
  Int at(Int x, Int y) const { return samples_.empty() ? level_ : samples_[y * shape_.width + x]; }

 private:
  Shape shape_;
  Int level_;
  Samples samples_;
};

}  // namespace reference
