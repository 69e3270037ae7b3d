#pragma once

#include <cstddef>
#include <vector>

#include "container/format_version.h"
#include "container/groups/extent.h"
#include "container/page.h"
#include "container/plane_coding.h"
#include "models/colour/transform.h"

namespace qcodec {

// The first section of a page: all that its stripes need to become pels.
struct PageHeader {
  std::size_t number = 0;
  PageInfo info;
  std::vector<PlaneCoding> planes;  // Of what the transform leaves in each.
  colour::Transform transform{};

  // Whether its first plane has what it takes to be in a group.
  bool can_join_group() const {
    return !info.is_carried() && qcodec::can_join_group(planes[0], info.shape);
  }

  FormatVersion version() const;  // The first of the format that has all that the header uses.
};

Bytes write_page_header(const PageHeader& header);

// Throws unless the fields are consistent with each other.
PageHeader read_page_header(ByteView payload);

}  // namespace qcodec
