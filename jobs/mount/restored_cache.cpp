#include "jobs/mount/restored_cache.h"

namespace qcodec {

namespace {

// Each takes a descriptor and a buffer.
constexpr std::size_t kMostClosedFiles = 200;

}  // namespace

std::uint64_t RestoredCache::open(Key key, const std::function<void(ByteStore&)>& restore) {
  std::unique_lock lock(mutex_);
  File& file = files_[key];
  if (file.readers++ == 0) closed_.remove(key);
  lock.unlock();
  try {
    const std::scoped_lock restoring(file.restoring);
    if (!file.is_restored) {
      file.bytes.clear();
      restore(file.bytes);
      const std::scoped_lock counting(mutex_);
      file.is_restored = true;
      file.size = file.bytes.size();
      total_bytes_ += file.size;
      trim();
    }
    return file.size;
  } catch (...) {
    close(key);
    throw;
  }
}

const ByteSource& RestoredCache::contents(Key key) const {
  const std::scoped_lock lock(mutex_);
  return files_.at(key).bytes;
}

void RestoredCache::close(Key key) {
  const std::scoped_lock lock(mutex_);
  File& file = files_.at(key);
  if (--file.readers > 0) return;
  if (file.is_restored) {
    closed_.push_back(key);
    trim();
  } else {
    files_.erase(key);
  }
}

void RestoredCache::trim() {
  while (!closed_.empty() && (total_bytes_ > most_bytes_ || closed_.size() > kMostClosedFiles)) {
    total_bytes_ -= files_.at(closed_.front()).size;
    files_.erase(closed_.front());
    closed_.pop_front();
  }
}

}  // namespace qcodec
