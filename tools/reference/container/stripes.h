// docs/format/container.md: from a plane's stripes to its pels.
#pragma once

#include "tools/reference/container/container.h"
#include "tools/reference/models/models.h"

namespace reference {

// A plane's final samples. Those of the stored model, which are all one level, take no memory.
class Image {
 public:
  // `group` is null unless the plane is in one.
  Image(const Plane& plane, const Shape& shape, GroupMemory* group);

  const Shape& shape() const { return shape_; }
  Int at(Int x, Int y) const { return samples_.empty() ? level_ : samples_[y * shape_.width + x]; }

 private:
  Shape shape_;
  Int level_;
  Samples samples_;
};

// One for each plane of a page.
using Images = std::vector<Image>;

// Must be given a file's pages in order, since groups need that.
class PageDecoder {
 public:
  Images decode(const Page& page);

 private:
  GroupMemory memory_;
};

}  // namespace reference
