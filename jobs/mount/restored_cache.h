#pragma once

#include <cstdint>
#include <functional>
#include <list>
#include <map>
#include <memory>
#include <mutex>

#include "imageio/os/scratch_file.h"

namespace qcodec {

// Restored files, in temporary files that have no name and so no other reader. Those that were
// opened longest ago make way, as soon as they are closed. It may be used from several threads.
class RestoredCache {
 public:
  using Key = std::uint64_t;

  explicit RestoredCache(std::uint64_t most_bytes) : most_bytes_(most_bytes) {}

  // Has `restore` write the file unless it is here, and returns its size. Others who open it
  // meanwhile wait for that. If `restore` throws, nothing is kept, and the file is not open.
  std::uint64_t open(Key key, const std::function<void(ByteStore&)>& restore);

  // Valid until the file is closed.
  const ByteSource& contents(Key key) const;

  void close(Key key);

 private:
  struct File {
    std::mutex restoring;
    ScratchFile bytes;
    bool is_restored = false;
    std::uint64_t size = 0;  // As counted in the total.
    std::size_t readers = 0;
  };

  void trim();

  const std::uint64_t most_bytes_;
  mutable std::mutex mutex_;
  std::map<Key, File> files_;
  std::list<Key> closed_;  // Longest first.
  std::uint64_t total_bytes_ = 0;
};

}  // namespace qcodec
