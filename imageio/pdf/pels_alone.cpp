#include "imageio/pdf/pels_alone.h"

#include <algorithm>
#include <memory>
#include <set>
#include <string>
#include <utility>

#include "container/wording.h"
#include "imageio/base/uncodable.h"
#include "imageio/pdf/appearance.h"

namespace qcodec::pdf {

namespace {

class PlainScans final : public PageSource {
 public:
  PlainScans(const ByteSource& file, const Limits& limits) : file_(file), limits_(limits) {}

  std::size_t page_count() const override { return scans_.size(); }
  PageInfo info(std::size_t number) const override { return scans_.at(number).info; }
  Page page(std::size_t number, Workers& /*workers*/) const override {
    return read_scan(file_, scans_.at(number), limits_);
  }

  void add(const ShownPage& page) {
    if (const std::string obstacle = obstacle_of(page); !obstacle.empty())
      throw Uncodable("PDF " + page_name(scans_.size()) + " " + obstacle);
    scans_.push_back(*page.parts[0].scan);
    for (const ShownImage& part : page.parts) offsets_.insert(part.stream.extent.offset);
  }

  bool shows(const Stream& stream) const { return offsets_.contains(stream.extent.offset); }

 private:
  std::string obstacle_of(const ShownPage& page) const {
    if (page.is_unread) return "cannot be wholly read";
    if (page.images == 0) return "has no image";
    const ShownImage* const image = sole_image(page, [&](const ShownImage& mask) {
      return may_be_opaque_mask(mask) && is_all_white(read_scan(file_, *mask.scan, limits_));
    });
    if (!image) return page.has_marks ? "shows more than an image" : "is made of several images";
    if (!page.is_filled) return "is not simply filled by its image";
    if (!is_plain(page, *image)) return "changes the shades of its image";
    if (!image->object) return "has an inline image";
    if (shows(image->stream)) return "repeats an earlier page's image";
    if (!image->scan) return "is among the " + std::string(image->stream.content);
    return has_symbols(file_, *image->scan, limits_) ? "has JBIG2 symbols" : "";
  }

  const ByteSource& file_;
  Limits limits_;
  std::vector<Scan> scans_;
  std::set<std::uint64_t> offsets_;
};

Notices losses_of(const Appearance& appearance, std::size_t unshown_images) {
  const auto any_page = [&](bool ShownPage::*has) {
    return std::ranges::any_of(appearance.pages, has);
  };
  const std::pair<bool, std::string> losses[] = {
      {any_page(&ShownPage::has_text), "its searchable (OCR) text"},
      {any_page(&ShownPage::has_annotations), "its links and hidden annotations"},
      {appearance.document.has_bookmarks, "its bookmarks"},
      {appearance.document.has_form, "its form fields and signatures"},
      {appearance.document.has_attachments, "its attachments"},
      {unshown_images > 0, counted(unshown_images, "image") + " that no page shows"}};
  std::string list;
  for (const auto& [is_lost, what] : losses) {
    if (is_lost) list.append(list.empty() ? "" : ", ").append(what);
  }
  if (list.empty()) return {};
  return {"only the PDF's scans are kept; this gives up " + list};
}

}  // namespace

PelsAlone pels_alone(const ByteSource& file, const Survey& survey, const Limits& limits) {
  const Appearance appearance = find_appearance(file, limits);
  if (const Flaw* const flaw = appearance.fatal_flaw()) throw Uncodable(flaw->text());
  if (appearance.is_encrypted()) throw Uncodable("the PDF is encrypted");
  if (!appearance.has_all_pages()) throw Uncodable("some of the PDF's pages cannot be found");

  auto scans = std::make_unique<PlainScans>(file, limits);
  for (const ShownPage& page : appearance.pages) scans->add(page);
  const std::size_t unshown = std::ranges::count_if(survey.streams, [&](const auto& entry) {
    return entry.second.content != kNotImages && !scans->shows(entry.second);
  });
  return {std::move(scans), losses_of(appearance, unshown)};
}

}  // namespace qcodec::pdf
