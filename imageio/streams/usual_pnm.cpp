#include "imageio/streams/usual_pnm.h"

#include <string>

namespace qcodec {

UsualPnm::UsualPnm(const PageInfo& info, bool colour) : shape_(info.shape) {
  const bool is_bitmap = shape_.bilevel() && info.photometric == Photometric::min_is_white;
  if (!colour) digit_ = is_bitmap ? kPbm : kPgm;
}

Bytes UsualPnm::header() const {
  std::string text = std::string("P") + std::to_string(digit_) + "\n" +
                     std::to_string(shape_.width) + " " + std::to_string(shape_.height) + "\n";
  if (digit_ != kPbm) text += std::to_string(shape_.max_sample) + "\n";
  return {text.begin(), text.end()};
}

StripGrid UsualPnm::grid() const {
  StripLayout layout{.samples = {}, .rows = shape_.height};
  layout.samples.bits = digit_ == kPbm ? 1 : shape_.wide() ? 16 : 8;
  layout.samples.colours = digit_ == kPpm ? 3 : 1;
  return {layout, shape_};
}

void UsualPnm::write(const Page& page, ByteSink& sink) const {
  sink.write(header());
  grid().write(page, 0, {}, sink);
}

}  // namespace qcodec
