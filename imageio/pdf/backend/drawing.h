#pragma once

#include <cstdint>
#include <functional>

#include "imageio/pdf/backend/objects.h"

namespace qcodec::pdf::plugin {

struct Placing {
  std::uint32_t page = 0;  // From 1.
  double width = 0;        // In inches.
  double height = 0;
};

using ImageVisitor = std::function<void(const Object& image, const Placing&)>;

// Calls `visit` each time that a page draws an image, in order. Of the pages' operators it follows
// only q, Q, cm and Do, and each form only once.
void for_each_drawn_image(const Object& page_tree, Budget& budget, const ImageVisitor& visit);

}  // namespace qcodec::pdf::plugin
