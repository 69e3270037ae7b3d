#pragma once

// New PDFs from parts of one, made by qpdf. Both functions throw if it cannot read those.

#include "imageio/base/conversion.h"
#include "imageio/pdf/plugin_interface.h"

namespace qcodec::pdf {

// The pages, text and all. Returns what was wrong with the source.
Notices copy_pages(const ByteSource& file, const PageList& pages, const Limits& limits,
                   ByteSink& output);

// One page that is nothing but the image as it is stored, with a point for each pel.
void copy_image(const ByteSource& file, plugin::ObjectId image, const Limits& limits,
                ByteSink& output);

}  // namespace qcodec::pdf
