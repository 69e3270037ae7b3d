#pragma once

#include "imageio/pdf/backend/document.h"

namespace qcodec::pdf::plugin {

// See Functions::list_streams. The order of the images gives the pages of a .qci their numbers, so
// it must never change: it follows only q, Q, cm and Do, and each form only once.
void list_streams(Document& document);

}  // namespace qcodec::pdf::plugin
