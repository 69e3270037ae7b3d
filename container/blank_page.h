#pragma once

#include <cstddef>

#include "container/options.h"
#include "container/page.h"

namespace qcodec {

// A page whose planes are all zeros, if they are within the limits.
Page blank_page(const PageInfo& info, std::size_t planes, const Limits& limits);

// The sample that looks most like paper.
int white_sample(const PageInfo& info);

}  // namespace qcodec
