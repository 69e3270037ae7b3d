#include "container/colour/planes.h"

#include <algorithm>

namespace qcodec {

void undo_transform(const PageHeader& header, Page& page, VectorTarget target, Workers& workers) {
  if (header.transform.empty()) return;
  const RasterShape& shape = header.info.shape;
  const int rows = colour::rows_at_once(shape);
  workers.for_each(divide_up(shape.height, rows), [&](int band) {
    colour::undo(header.transform, page.planes, band * rows,
                 std::min(rows, shape.height - band * rows), target);
  });
}

}  // namespace qcodec
