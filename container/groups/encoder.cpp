#include "container/groups/encoder.h"

#include "container/model_table.h"

namespace qcodec {

ModelMemory& GroupEncoder::join(std::size_t page, const RasterShape& shape, PlaneCoding& coding,
                                VectorTarget target) {
  if (extent_ && extent_->admits(page, shape) && !memory_->is_full()) {
    coding.follows = page - extent_->last();
    extent_->add(page, shape);
    earlier_code_size_ += last_code_size_;
  } else {
    memory_ = image_model(coding.model).make_memory(target);
    extent_.emplace(page, shape);
    earlier_code_size_ = 0;
  }
  return *memory_;
}

bool GroupEncoder::release(std::size_t page, std::uint64_t saving) {
  // Later pages tend to save at least this part of the size of the earlier ones.
  constexpr std::uint64_t kPartSaved = 32;
  if (!extent_ || extent_->last() != page) return true;
  if (saving < earlier_code_size_ / kPartSaved) return false;
  extent_.reset();
  memory_.reset();
  return true;
}

std::vector<std::size_t> plan_runs(std::size_t count, const CodingOptions& options,
                                   const std::function<PageInfo(std::size_t)>& info_of) {
  const bool grouping = options.best && options.group > 1;
  std::vector<std::size_t> runs;
  std::size_t pages_in_run = 0;  // 0 while the run is a lone page that cannot be in a group.
  std::uint32_t last_document_page = 0;
  for (std::size_t page = 0; page < count; ++page) {
    if (!grouping) {
      runs.push_back(page);
      continue;
    }
    const PageInfo info = info_of(page);
    const bool same_page = info.document_page != 0 && info.document_page == last_document_page;
    last_document_page = info.document_page;
    if (pages_in_run > 0 && (same_page || pages_in_run < options.group)) {
      pages_in_run += same_page ? 0 : 1;
    } else {
      runs.push_back(page);
      pages_in_run = info.shape.bilevel() ? 1 : 0;
    }
  }
  runs.push_back(count);
  return runs;
}

}  // namespace qcodec
