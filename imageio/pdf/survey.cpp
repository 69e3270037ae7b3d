#include "imageio/pdf/survey.h"

#include <algorithm>
#include <iterator>
#include <string>
#include <utility>

#include "imageio/pdf/client.h"

namespace qcodec::pdf {

namespace {

// Icons and rules are many, and gain less than a page of their own costs.
constexpr std::uint64_t kShortestLateScan = 1 << 10;

class Collector final : public Client {
 public:
  using Client::Client;

  Survey run() {
    const std::vector<Flaw> flaws = ask(&plugin::Functions::list_streams);
    survey_.gray_scans = survey_.scans.size();
    for (Scan& scan : colour_scans_) add_scan(std::move(scan));
    for (FoundStream& image : inline_images_) add_inline(std::move(image));
    for (const Flaw& flaw : flaws) note(flaw);
    return std::move(survey_);
  }

 private:
  void take_document(const plugin::DocumentEntry* document) override {
    survey_.page_count = document->pages;
  }

  void take_stream(const plugin::StreamEntry* entry) override {
    FoundStream found = understand(*entry, body_.offset);
    if (entry->within != nullptr) {
      if (is_inline_scan(found, *entry->within)) inline_images_.push_back(std::move(found));
    } else if (is_free(found.stream.extent)) {
      if (found.scan) add_xobject(found);
      survey_.streams.emplace(found.stream.extent.offset, std::move(found.stream));
    }
  }

  // Under the content's own filters, all else that it holds has to go into the scan's recipe.
  static bool is_inline_scan(const FoundStream& found, const plugin::InlineEntry& image) {
    if (!found.scan && !found.stream.holds_jpeg) return false;
    const bool is_wrapped =
        std::ranges::count(found.stream.filters, FilterKind::excerpt, &Filter::kind) > 0;
    return image.size >= kShortestLateScan && (!is_wrapped || image.size > image.data_size / 2);
  }

  bool is_free(Extent extent) const {
    if (extent.offset == 0 || extent.size == 0 || !extent.within(file_.size())) return false;
    const auto next = survey_.streams.lower_bound(extent.end());
    return next == survey_.streams.begin() || std::prev(next)->second.extent.end() <= extent.offset;
  }

  void add_xobject(FoundStream& found) {
    Scan& scan = *found.scan;
    if (scan.layout.samples.colours > 1) {
      if (scan.extent.size >= kShortestLateScan) colour_scans_.push_back(std::move(scan));
    } else if (has_symbols(file_, scan, limits_)) {
      found.stream.content = "JBIG2 symbols";
    } else {
      found.stream.content = kUncodedScans;
      add_scan(std::move(scan));
    }
  }

  // It takes the place of the content that holds it.
  void add_inline(FoundStream image) {
    const Extent extent = image.stream.extent;
    if (auto holder = survey_.streams.upper_bound(extent.offset);
        holder != survey_.streams.begin()) {
      const Stream& stream = (--holder)->second;
      if (stream.content == kNotImages && stream.extent.end() >= extent.end())
        survey_.streams.erase(holder);
    }
    if (!is_free(extent)) return;
    if (image.scan) {
      image.stream.content = kUncodedScans;
      add_scan(std::move(*image.scan));
    }
    survey_.streams.emplace(extent.offset, std::move(image.stream));
  }

  void add_scan(Scan scan) {
    limits_.check_pages(survey_.scans.size() + 1);
    survey_.scans.push_back(std::move(scan));
  }

  void note(const Flaw& flaw) {
    using plugin::Finding;
    if (survey_.remainder == kEncrypted) return;
    std::string effect = "; what was not read is carried as bytes";
    if (flaw.finding == Finding::encrypted || flaw.finding == Finding::needs_password) {
      survey_.remainder = kEncrypted;
      effect = ", so it is carried as bytes";
    }
    if (flaw.finding == Finding::damaged) effect = ", so scans may have been missed";
    if (flaw.finding == Finding::unreadable) survey_.remainder = "not parsed";
    survey_.notices.push_back(flaw.text() + effect);
  }

  static constexpr std::string_view kUncodedScans = "scans that were not coded";
  static constexpr std::string_view kEncrypted = "encrypted";

  Survey survey_;
  std::vector<Scan> colour_scans_;
  std::vector<FoundStream> inline_images_;
};

}  // namespace

Survey survey(const ByteSource& file, const Limits& limits) {
  return Collector(file, limits).run();
}

}  // namespace qcodec::pdf
