#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "codec/error.h"
#include "container/options.h"

namespace qcodec {

struct MountOptions {
  std::string archive;
  std::string folder;
  std::uint64_t cache_bytes = std::uint64_t{1} << 30;
  bool allow_others = false;
  unsigned threads = 0;  // For each file that is opened.
  Limits limits;
};

// Called from any thread.
struct MountObserver {
  std::function<void()> on_mounted;
  std::function<void(const std::string& path, const Error& error)> on_fault;
};

// Shows an archive, read-only, as the tree of its sources. Returns once it is unmounted, or the
// process is asked to end. Throws if it cannot mount.
void mount_archive(const MountOptions& options, const MountObserver& observer);

}  // namespace qcodec
