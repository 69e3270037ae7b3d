#pragma once

// A large library takes longer to load than a fax page takes to code. So each is linked only by a
// plug-in, which is opened when a command first needs it. Only plain data passes to and from one,
// and no exception: the two may have been linked with different copies of the C++ library.

#include <string_view>

namespace qcodec {

struct PluginName {
  const char* library;                 // "OpenCV".
  const char* file;                    // Without ".so".
  const char* symbol;                  // Its number changes whenever the interface does.
  const char* purpose;                 // "heat maps".
  const char* package = "libqcodec1";  // Debian's.
};

// Null unless the build has linked that plug-in in. cmake/plugins.cmake writes the definition.
const void* linked_plugin(std::string_view symbol);

// Throws ErrorKind::unsupported if the plug-in is missing or cannot be loaded.
const void* load_plugin(const PluginName& name);

// The table of functions that a plug-in exports. `Functions::kPlugin` names it.
template <typename Functions>
const Functions& plugin_functions() {
  static const auto& functions = *static_cast<const Functions*>(load_plugin(Functions::kPlugin));
  return functions;
}

}  // namespace qcodec
