#pragma once

// What is left of the JPEGs in a damaged .qci.

#include <map>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "container/repair/salvage.h"
#include "imageio/restore/stream_ranges.h"

namespace qcodec {

struct SalvagedJpegFile {
  Bytes bytes;                       // The source, or else a sound JPEG with its lost rows white.
  std::vector<std::string> missing;  // A line for each loss.
};

// Nothing unless the source was a JPEG file, and some of its picture is left.
std::optional<SalvagedJpegFile> salvage_jpeg_file(const Salvager& salvager, Workers& workers);

enum class StreamLoss { none, some, all };

// The streams of a TIFF's pages.
class SalvagedPageStreams {
 public:
  explicit SalvagedPageStreams(const Salvager& salvager) : salvager_(salvager) {}

  // Lost bytes are zeros.
  StreamFetcher fetcher();

  // Among those of a page, counted from 0, that have been fetched.
  StreamLoss loss(std::size_t page) const;

 private:
  const Salvager& salvager_;
  mutable std::mutex mutex_;
  std::map<std::size_t, StreamLoss> losses_;
};

}  // namespace qcodec
