#include "imageio/os/plugin_loader.h"

#include <dlfcn.h>
#include <link.h>

#include <system_error>

#include "imageio/os/file.h"

namespace qcodec {

namespace {

// The folder of the program or shared library that holds this code. For a program, dladdr gives
// only the name by which it was called.
Path own_folder() {
  Dl_info library{};
  link_map* map = nullptr;
  static const char kSomethingOfOurs = 0;
  dladdr1(&kSomethingOfOurs, &library, reinterpret_cast<void**>(&map), RTLD_DL_LINKMAP);
  const bool is_program = map == nullptr || *map->l_name == '\0';
  std::error_code ignored;
  return canonical(Path(is_program ? "/proc/self/exe" : map->l_name), ignored).parent_path();
}

// Only places fixed relative to this code are tried, so an installation can be moved as a whole.
Path find_plugin(const PluginName& name) {
  const Path folder = own_folder();
  const std::string file = std::string(name.file) + ".so";
  for (const char* place : {".", "qcodec", "../lib/qcodec", QCODEC_BIN_TO_LIB "/qcodec"}) {
    Path path = folder / place / file;
    if (folder.is_absolute() && is_taken(path)) return path;
  }
  throw Error(ErrorKind::unsupported,
              std::string(name.purpose) + " need the plug-in " + file + ", which is not installed",
              std::string("install the package ") + name.package + ", or build qcodec with " +
                  name.library);
}

}  // namespace

const void* load_plugin(const PluginName& name) {
  if (const void* const functions = linked_plugin(name.symbol)) return functions;
  void* const library = dlopen(find_plugin(name).c_str(), RTLD_LAZY | RTLD_LOCAL);
  if (const void* const functions = library ? dlsym(library, name.symbol) : nullptr)
    return functions;
  throw Error(ErrorKind::unsupported,
              std::string("cannot load the ") + name.library + " plug-in: " + dlerror(),
              std::string("install ") + name.library);
}

}  // namespace qcodec
