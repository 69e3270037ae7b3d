#include "imageio/opencv/plugin.h"

#include <dlfcn.h>
#include <link.h>

#include <atomic>
#include <new>
#include <system_error>

#include "imageio/os/file.h"

namespace qcodec::plugin {

namespace {

constexpr char kFileName[] = "qcodec-opencv.so";

std::atomic<bool> silence_wanted = false;

// The folder of the program or shared library that holds this code. For a program, dladdr gives
// only the name by which it was called.
Path own_folder() {
  Dl_info library{};
  link_map* map = nullptr;
  dladdr1(&silence_wanted, &library, reinterpret_cast<void**>(&map), RTLD_DL_LINKMAP);
  const bool is_program = map == nullptr || *map->l_name == '\0';
  std::error_code ignored;
  return canonical(Path(is_program ? "/proc/self/exe" : map->l_name), ignored).parent_path();
}

// Only places fixed relative to this code are tried, so an installation can be moved as a whole.
Path find_plugin() {
  const Path folder = own_folder();
  for (const char* place : {".", "qcodec", "../lib/qcodec", QCODEC_BIN_TO_LIB "/qcodec"}) {
    Path path = folder / place / kFileName;
    if (folder.is_absolute() && is_taken(path)) return path;
  }
  throw Error(ErrorKind::unsupported,
              "BMP, JPEG 2000, WebP and heat maps need the plug-in " + std::string(kFileName) +
                  ", which is not installed",
              "build qcodec with OpenCV");
}

const Functions& load() {
  void* const library = dlopen(find_plugin().c_str(), RTLD_LAZY | RTLD_LOCAL);
  const auto* const loaded =
      static_cast<const Functions*>(library ? dlsym(library, kSymbol) : nullptr);
  if (loaded == nullptr) {
    throw Error(ErrorKind::unsupported, "cannot load the OpenCV plug-in: " + std::string(dlerror()),
                "install OpenCV's imgcodecs");
  }
  if (silence_wanted) loaded->silence();
  return *loaded;
}

const Functions& functions() {
  static const Functions& loaded = load();
  return loaded;
}

std::shared_ptr<const Reply> take(const Reply* reply, ErrorKind kind_of_failure) {
  if (reply == nullptr) throw std::bad_alloc();
  std::shared_ptr<const Reply> owner(reply, functions().release);
  if (reply->error != nullptr) throw Error(kind_of_failure, reply->error);
  return owner;
}

Bytes take_file(const Reply* reply) {
  const auto owner = take(reply, ErrorKind::unsupported);
  return {owner->file, owner->file + owner->file_size};
}

}  // namespace

std::shared_ptr<const Picture> read_picture(ByteView file) {
  const auto owner = take(functions().read(file.data(), file.size()), ErrorKind::damaged);
  return {owner, &owner->picture};
}

Bytes write_picture(const Picture& picture, const std::string& extension) {
  return take_file(functions().write(&picture, extension.c_str()));
}

Bytes draw_png(const HeatMap& map) { return take_file(functions().draw_png(&map)); }

void silence_when_loaded() { silence_wanted = true; }

}  // namespace qcodec::plugin
