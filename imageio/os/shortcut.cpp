#include "imageio/os/shortcut.h"

#include <algorithm>
#include <utility>

#include "imageio/os/names.h"
#include "imageio/os/posix.h"

namespace qcodec {

namespace {

// Each holds a descriptor, of which a process may have few.
constexpr std::ptrdiff_t kLevelsSaved = 32;

thread_local const Shortcut* latest_shortcut = nullptr;

}  // namespace

Shortcut::Shortcut(std::string_view folder) {
  const Shortcut* const above = towards(folder);
  const std::string_view rest = folder.substr(above ? above->path_.size() : 0);
  if (std::ranges::count(rest, '/') < kLevelsSaved) return;
  path_ = folder;
  folder_ = posix::reach_folder(path_);
  if (folder_.is_open()) earlier_ = std::exchange(latest_shortcut, this);
}

Shortcut::~Shortcut() {
  if (folder_.is_open()) latest_shortcut = earlier_;
}

const Shortcut* Shortcut::towards(std::string_view path) {
  const Shortcut* next = latest_shortcut;
  while (next && (path.find_first_not_of('/', next->path_.size()) == std::string_view::npos ||
                  !is_within(path, next->path_))) {
    next = next->earlier_;
  }
  return next;
}

}  // namespace qcodec
