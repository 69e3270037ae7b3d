#include "imageio/opencv/plugin.h"

#include <atomic>
#include <mutex>
#include <new>

#include "codec/error.h"

namespace qcodec::plugin {

namespace {

std::atomic<bool> silence_wanted = false;

const Functions& functions() {
  const auto& loaded = plugin_functions<Functions>();
  static std::once_flag silenced;
  if (silence_wanted) std::call_once(silenced, loaded.silence);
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

std::shared_ptr<const Bitmap> read_bitmap(ByteView file) {
  const auto owner = take(functions().read(file.data(), file.size()), ErrorKind::damaged);
  return {owner, &owner->bitmap};
}

Bytes write_bitmap(const Bitmap& bitmap, const std::string& extension) {
  return take_file(functions().write(&bitmap, extension.c_str()));
}

Bytes draw_png(const HeatMap& map) { return take_file(functions().draw_png(&map)); }

void silence_when_loaded() { silence_wanted = true; }

}  // namespace qcodec::plugin
