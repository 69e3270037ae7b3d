#pragma once

// Copying between rasters and a caller's buffers.

#include <qcodec/qcodec.h>

#include <cstddef>
#include <span>
#include <vector>

#include "container/page.h"

namespace qcodec::c_api {

struct BufferLayout {
  qcodec_sample_type type;
  std::size_t stride;  // 0 for no gaps.
  std::size_t size;
};

constexpr bool is_signed(qcodec_sample_type type) {
  return type == QCODEC_INT8 || type == QCODEC_INT16;
}

// The type that holds a page's samples.
qcodec_sample_type type_of(const PageInfo& page);

// The max_sample of a raster for samples of up to `largest`, or of the whole type if that is 0.
int raster_max_sample(qcodec_sample_type type, std::uint32_t largest);

// The buffer has the planes' samples pel by pel. Both refuse a layout that does not suit the page,
// and a sample out of its range.
std::vector<Raster> copy_in(const PageInfo& page, const void* buffer, BufferLayout layout);
void copy_out(const PageInfo& page, std::span<const Raster> planes, void* buffer,
              BufferLayout layout);

}  // namespace qcodec::c_api
