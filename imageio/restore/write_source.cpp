#include "imageio/restore/write_source.h"

#include "imageio/base/recipe.h"
#include "imageio/restore/bundle_parts.h"
#include "imageio/restore/legacy/records.h"
#include "imageio/restore/merge.h"
#include "imageio/restore/page_ranges.h"
#include "imageio/restore/qci_kind.h"
#include "imageio/restore/stream_ranges.h"

namespace qcodec {

namespace {

class PlainRest final : public Rest {
 public:
  explicit PlainRest(const ByteSource& bytes) : bytes_(bytes) {}

  void copy(std::uint64_t count, ByteSink& sink, Workers& /*workers*/) override {
    bytes_.copy(position_, count, sink);
    position_ += count;
  }

  void finish() override {
    if (position_ != bytes_.size()) throw_misfit();
  }

 private:
  const ByteSource& bytes_;
  std::uint64_t position_ = 0;
};

class BlankRanges final : public Ranges {
 public:
  explicit BlankRanges(std::vector<Extent> extents) : extents_(std::move(extents)) {}

  std::size_t count() const override { return extents_.size(); }
  Extent extent(std::size_t index) const override { return extents_[index]; }
  void write(std::size_t index, ByteSink& sink, Workers& /*workers*/) const override {
    write_zeros(extents_[index].size, sink);
  }

 private:
  std::vector<Extent> extents_;
};

std::vector<Part> parts_of(const Reader& qci, Pels pels, Workers& workers) {
  std::vector<Part> parts = bundle_parts(qci);
  if (pels == Pels::blank) {
    parts.push_back(
        {0, [&qci](Workers&) { return std::make_unique<BlankRanges>(blank_extents(qci)); }});
    return parts;
  }
  for (Part& part : page_parts(qci, workers)) parts.push_back(std::move(part));
  for (Part& part : stream_parts(qci)) parts.push_back(std::move(part));
  return parts;
}

std::unique_ptr<Rest> rest_of(const Reader& qci) {
  if (kind_of(qci) == QciKind::records) return std::make_unique<legacy::RecordRest>(qci.rest());
  return std::make_unique<PlainRest>(qci.rest());
}

}  // namespace

std::vector<Extent> blank_extents(const Reader& qci) {
  std::vector<Extent> extents = page_extents(qci);
  for (const Extent& extent : stream_extents(qci)) extents.push_back(extent);
  return extents;
}

void write_source(const Reader& qci, ByteSink& output, Workers& workers, Pels pels) {
  if (const ByteSource* const whole = whole_source(qci))
    return whole->copy(0, whole->size(), output);
  std::vector<Part> parts = parts_of(qci, pels, workers);
  merge(std::move(parts), *rest_of(qci), qci.source().size, output, workers);
}

}  // namespace qcodec
