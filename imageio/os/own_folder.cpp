#include "imageio/os/own_folder.h"

#include <dlfcn.h>
#include <link.h>

#include <system_error>

#include "imageio/os/file.h"

namespace qcodec {

// For a program, dladdr gives only the name by which it was called.
Path own_folder() {
  Dl_info library{};
  link_map* map = nullptr;
  static const char kSomethingOfOurs = 0;
  dladdr1(&kSomethingOfOurs, &library, reinterpret_cast<void**>(&map), RTLD_DL_LINKMAP);
  const bool is_program = map == nullptr || *map->l_name == '\0';
  std::error_code ignored;
  return canonical(Path(is_program ? "/proc/self/exe" : map->l_name), ignored).parent_path();
}

}  // namespace qcodec
