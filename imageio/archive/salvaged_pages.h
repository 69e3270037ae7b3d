#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "container/reader.h"
#include "container/repair/salvage.h"
#include "imageio/archive/salvaged_streams.h"
#include "imageio/base/page_source.h"

namespace qcodec {

// "page 3: rows 513 to 1024 are lost".
std::string describe_loss(std::size_t number, const LostRows& rows);

// A line for each loss, such as "bytes 4097 to 8192 of the source are lost".
std::vector<std::string> describe_losses(const std::vector<LostBytes>& lost);

// The pages that are left of a damaged .qci. Lost rows are white. Pages of which nothing is left
// are passed over, so there may be none.
class SalvagedPages final : public PageSource {
 public:
  // The salvager must outlive this.
  SalvagedPages(const Salvager& salvager, Workers& workers);

  std::size_t page_count() const override { return survivors_.size(); }
  PageInfo info(std::size_t number) const override { return survivors_.at(number).info; }
  Page page(std::size_t number, Workers& workers) const override;
  std::string_view caveat() const override { return carried_ ? carried_->caveat() : ""; }
  std::unique_ptr<UndecodedPage> undecoded(std::size_t number, Format form) const override;

  // A line for each loss, such as "page 3: rows 513 to 1024 are lost", by the original numbers.
  const std::vector<std::string>& missing() const { return missing_; }

 private:
  struct Survivor {
    std::size_t number;
    PageInfo info;
    bool carried;
  };

  bool open_jpeg_file(Workers& workers);
  void open_carried_pages();
  void add_carried(std::size_t number, Workers& workers);

  const Salvager& salvager_;
  SalvagedBytes bytes_;
  SalvagedPageStreams streams_;
  std::optional<Reader> reader_;
  std::unique_ptr<PageSource> carried_;  // Reads the pages that are held as the source's bytes.
  std::vector<Survivor> survivors_;
  std::vector<std::string> missing_;
};

}  // namespace qcodec
