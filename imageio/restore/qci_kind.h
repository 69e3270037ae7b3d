#pragma once

#include "container/reader.h"
#include "imageio/base/format.h"

namespace qcodec {

// As the file says or, if it is too old for that, as its lengths show.
QciKind kind_of(const Reader& qci);

// Whether the kind is other than `pels`. This asks nothing of the file but its index.
inline bool can_restore(const Reader& qci) {
  return promise_of(qci.source()) != Promise::same_pels;
}

// Null unless the kind is `stored` or `packed`.
const ByteSource* whole_source(const Reader& qci);

}  // namespace qcodec
