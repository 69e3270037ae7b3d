#pragma once

#include <cstdint>
#include <functional>

#include "imageio/pdf/backend/geometry.h"

namespace qcodec::pdf::plugin {

// A page, with what it inherits.
struct PageNode {
  Object object;
  std::uint32_t number = 0;  // From 1.
  Object resources;
  Matrix matrix;  // From its user space to inches on the page as it is shown.
  Box box;        // In those.
};

// Counts as readers do: a page that the tree names twice comes twice. Returns the count.
std::uint32_t for_each_page(const Object& tree, Budget& budget,
                            const std::function<void(const PageNode&)>& visit);

// Those of a page or form, or else the inherited ones.
Object resources_of(const Object& owner, const Object& inherited);

// Notes the excess, if there is one.
bool is_too_deep(int depth, Budget& budget);

}  // namespace qcodec::pdf::plugin
