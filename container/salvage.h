#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <vector>

#include "container/byte_stream.h"
#include "container/options.h"
#include "container/page.h"
#include "container/workers.h"

namespace qcodec {

struct LostRows {
  int plane = 0;
  int first = 0;
  int count = 0;

  bool operator==(const LostRows&) const = default;
};

struct SalvagedPage {
  Page page;  // Lost rows are white, or index 0 of a palette.
  std::vector<LostRows> lost;
};

// Finds what is intact in a damaged .qci by scanning it, without relying on its index.
class Salvager {
 public:
  explicit Salvager(const ByteSource& file, const DecodingOptions& options = {});
  ~Salvager();

  // As the index gives it or, where that is lost, up to the last page of which anything is left.
  std::size_t page_count() const;
  bool index_intact() const;

  // Nothing if the page's header is lost.
  std::optional<SalvagedPage> page(std::size_t number, Workers& workers) const;

  // The source, if it was stored whole and its checksum holds, or else null.
  const ByteSource* stored_source() const;

 private:
  struct Findings;
  std::unique_ptr<Findings> findings_;
};

}  // namespace qcodec
