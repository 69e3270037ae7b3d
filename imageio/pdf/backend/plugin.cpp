#include "codec/compiler.h"
#include "imageio/pdf/backend/copy.h"
#include "imageio/pdf/backend/pages.h"
#include "imageio/pdf/backend/streams.h"

namespace qcodec::pdf::plugin {

extern "C" QCODEC_EXPORT const Functions qcodec_qpdf_plugin_2 = {
    [](const Request* request) { Document::serve(*request, list_streams); },
    [](const Request* request) { Document::serve(*request, list_pages); },
    [](const Request* request, const std::size_t* pages, std::size_t count) {
      Document::serve(*request, [&](Document& source) {
        copy_pages(source, {pages, pages + count});
      });
    },
    [](const Request* request, ObjectId image) {
      Document::serve(*request, [&](Document& source) { copy_image(source, image); });
    }};

}  // namespace qcodec::pdf::plugin
