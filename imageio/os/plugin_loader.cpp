#include "imageio/os/plugin_loader.h"

#include <dlfcn.h>

#include "imageio/os/file.h"
#include "imageio/os/own_folder.h"

namespace qcodec {

namespace {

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
