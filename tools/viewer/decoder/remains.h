#pragma once

// What is left of a .qci that is beyond repair.

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "container/reader.h"
#include "container/repair/salvage.h"
#include "imageio/jpeg/salvage.h"
#include "tools/viewer/decoder/carried_pages.h"
#include "tools/viewer/decoder/contents.h"

namespace qcodec::viewer {

class Remains {
 public:
  Remains(const ByteSource& file, const Limits& limits, std::vector<std::uint64_t> lost_sectors);

  Contents contents();

  // Each throws ErrorKind::damaged if nothing is left of it.
  Picture page(std::size_t number);
  std::unique_ptr<ByteSource> source();

 private:
  std::optional<StreamSummary> jpeg_file() const;
  Picture jpeg_file_page(const StreamSummary& stream);
  Picture carried_page(std::size_t number, const PageInfo& info);
  void open_carried_pages();

  Salvager salvager_;
  Workers workers_;
  SalvagedBytes rest_;
  std::optional<Reader> reader_;
  std::unique_ptr<ByteSource> outline_;
  std::optional<std::vector<CarriedPage>> carried_pages_;
  std::vector<std::size_t> pages_with_losses_;  // In the JPEGs that have been read.
};

}  // namespace qcodec::viewer
