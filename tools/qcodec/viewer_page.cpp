#include "tools/qcodec/viewer_page.h"

#include <system_error>

#include "imageio/os/file.h"
#include "imageio/os/own_folder.h"

namespace qcodec::cli {

namespace {

Path find_viewer() {
  for (const char* data : {"../share", QCODEC_BIN_TO_DATA}) {
    Path page = own_folder() / data / "qcodec" / kViewerName;
    std::error_code ignored;
    if (page.is_absolute() && is_regular_file(page, ignored)) return page;
  }
  throw Error(ErrorKind::unsupported, "this qcodec was built without its viewer",
              "install the package qcodec, or run tools/viewer.sh in the source");
}

}  // namespace

void write_viewer(const std::string& output, bool replace) {
  const FileSource page(find_viewer());
  try {
    OutputFile copy(output);
    page.copy(0, page.size(), copy);
    if (!copy.commit(replace)) throw Error(ErrorKind::io, "it exists", "use --force to replace it");
  } catch (const Error& error) {
    throw error.within(output);
  }
}

}  // namespace qcodec::cli
