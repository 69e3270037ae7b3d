#include "jobs/manifest/entry.h"

#include "container/reader.h"
#include "imageio/archive/formats.h"
#include "imageio/os/file.h"

namespace qcodec {

Content Content::of(const SourceInfo& source) {
  return {source.sha256, source.size, std::string(format_of(source).name), source.promise};
}

std::optional<Content> content_of(const ByteSource& record) {
  try {
    return Content::of(Reader(record, {.limits = {.max_pages = UINT64_MAX}}).source());
  } catch (const Error& error) {
    if (error.kind() == ErrorKind::io) throw;
    return std::nullopt;
  }
}

std::optional<Content> content_of(const std::string& record) {
  if (!status_of(record).is_file()) return std::nullopt;
  return content_of(FileSource(record));
}

}  // namespace qcodec
