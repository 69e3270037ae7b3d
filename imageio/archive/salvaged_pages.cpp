#include "imageio/archive/salvaged_pages.h"

#include "imageio/archive/formats.h"

namespace qcodec {

namespace {

std::string describe_loss(std::size_t number, const LostRows& rows) {
  return page_name(number) + ": rows " + std::to_string(rows.first + 1) + " to " +
         std::to_string(rows.first + rows.count) + (rows.plane > 0 ? " of the alpha plane" : "") +
         " are lost";
}

// A stored source's page that cannot be read is like one without planes.
SalvagedPage read_stored(const PageSource& source, std::size_t number, Workers& workers) {
  try {
    return {source.page(number, workers), {}};
  } catch (const Error& error) {
    if (error.kind() == ErrorKind::io || error.kind() == ErrorKind::limit) throw;
    return {};
  }
}

}  // namespace

SalvagedPages::SalvagedPages(const ByteSource& file, const DecodingOptions& options,
                             Workers& workers)
    : salvager_(file, options) {
  if (const ByteSource* source = salvager_.stored_source()) {
    stored_ = open_image(*source, options.limits);
  } else if (!salvager_.index_intact()) {
    missing_.push_back("the index is lost, and with it any page after page " +
                       std::to_string(salvager_.page_count()));
  }
  workers.in_order(
      stored_ ? stored_->page_count() : salvager_.page_count(),
      [&](std::size_t number) { return salvage(number, workers); },
      [&](std::size_t number, const std::optional<SalvagedPage>& found) {
        if (!found) {
          missing_.push_back(page_name(number) + " is lost");
        } else if (found->page.planes.empty()) {
          missing_.push_back(page_name(number) + " is left out, as it was carried as bytes");
        } else {
          survivors_.push_back({number, found->page.info});
          for (const LostRows& rows : found->lost) missing_.push_back(describe_loss(number, rows));
        }
      });
}

std::optional<SalvagedPage> SalvagedPages::salvage(std::size_t number, Workers& workers) const {
  return stored_ ? read_stored(*stored_, number, workers) : salvager_.page(number, workers);
}

std::size_t SalvagedPages::page_count() const { return survivors_.size(); }

PageInfo SalvagedPages::info(std::size_t number) const { return survivors_.at(number).info; }

Page SalvagedPages::page(std::size_t number, Workers& workers) const {
  std::optional<SalvagedPage> found = salvage(survivors_.at(number).number, workers);
  if (!found || found->page.planes.empty()) throw_damaged("the file changed while it was read");
  return std::move(found->page);
}

}  // namespace qcodec
