#pragma once

// Files through which processes take turns and outlast a crash. Neither follows a link at its path.
// Failures throw ErrorKind::io.

#include <functional>
#include <string>
#include <string_view>

#include "imageio/os/descriptor.h"

namespace qcodec {

// Held by one object at a time, until that or its process ends. The file is made if need be.
class FileLock {
 public:
  // Calls `on_wait`, if there is one, before it waits for another holder.
  FileLock(const std::string& path, const std::function<void()>& on_wait);

  // False only on a file system that has no locks.
  bool is_held() const { return is_held_; }

 private:
  Descriptor file_;
  bool is_held_ = false;
};

// A file that only grows. It is made if need be.
class LogFile {
 public:
  explicit LogFile(const std::string& path);

  // If this fails, some of the text may have been written.
  void append(std::string_view text) const;
  void sync() const;

 private:
  Descriptor file_;
};

}  // namespace qcodec
