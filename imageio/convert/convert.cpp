#include "imageio/convert/convert.h"

#include <algorithm>

namespace qcodec {

const Target* find_target(std::string_view extension) {
  for (const SourceFormat* format : all_formats()) {
    const auto found = std::ranges::find(format->targets, extension, &Target::extension);
    if (found != format->targets.end()) return &*found;
  }
  return nullptr;
}

std::string target_extensions() {
  std::string list;
  for (const SourceFormat* format : all_formats()) {
    for (const Target& target : format->targets)
      list.append(" ").append(target.extension).append(",");
  }
  return list;
}

Notices convert(const PageSource& source, PageList pages, const Target& target, ByteStore& output,
                Workers& workers, Aim aim) {
  Conversion conversion(source, std::move(pages), workers, aim);
  target.write(conversion, output);
  return conversion.notices();
}

}  // namespace qcodec
