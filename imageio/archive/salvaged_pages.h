#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "container/byte_stream.h"
#include "container/options.h"
#include "container/salvage.h"
#include "container/workers.h"
#include "imageio/base/page_source.h"

namespace qcodec {

// What is left of a damaged .qci, which must outlive this. Lost rows are white. Pages of which
// nothing is left are passed over, so there may be none.
class SalvagedPages final : public PageSource {
 public:
  SalvagedPages(const ByteSource& file, const DecodingOptions& options, Workers& workers);

  std::size_t page_count() const override;
  PageInfo info(std::size_t number) const override;
  Page page(std::size_t number, Workers& workers) const override;

  // A line for each loss, such as "page 3: rows 513 to 1024 are lost", by the original numbers.
  const std::vector<std::string>& missing() const { return missing_; }

 private:
  struct Survivor {
    std::size_t number;
    PageInfo info;
  };

  std::optional<SalvagedPage> salvage(std::size_t number, Workers& workers) const;

  Salvager salvager_;
  std::unique_ptr<PageSource> stored_;
  std::vector<Survivor> survivors_;
  std::vector<std::string> missing_;
};

}  // namespace qcodec
