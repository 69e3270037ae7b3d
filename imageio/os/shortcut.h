#pragma once

#include <string>
#include <string_view>

#include "imageio/os/descriptor.h"

namespace qcodec {

// The system walks a path name by name, so a walk of a deep tree would take time in the square of
// its depth. While this lives, its thread reaches what lies in a deep folder from that folder. It
// changes only the speed. Shortcuts end in the reverse order of their making, as locals do.
class Shortcut {
 public:
  explicit Shortcut(std::string_view folder);
  Shortcut(const Shortcut&) = delete;
  Shortcut& operator=(const Shortcut&) = delete;
  ~Shortcut();

  // The latest that `path` lies below, or null.
  static const Shortcut* towards(std::string_view path);

  const std::string& path() const { return path_; }
  const Descriptor& folder() const { return folder_; }

 private:
  std::string path_;
  Descriptor folder_;  // Not open if it would save too little.
  const Shortcut* earlier_ = nullptr;
};

}  // namespace qcodec
