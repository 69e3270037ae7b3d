#pragma once

#include <functional>
#include <memory>
#include <qpdf/QPDF.hh>
#include <string>
#include <vector>

#include "imageio/pdf/backend/content.h"
#include "imageio/pdf/backend/input.h"

namespace qcodec::pdf::plugin {

// A PDF that is open within its bounds, and the way back to whoever asked about it. Nothing in the
// file is run, and nothing outside it is opened.
class Document {
 public:
  // Opens the file, does `work`, and reports whatever was wrong. It never throws.
  static void serve(const Request& request, const std::function<void(Document&)>& work);

  QPDF& pdf() { return *pdf_; }
  Budget& budget() { return budget_; }
  const Request& request() const { return request_; }
  bool is_within_limits() const { return budget_.excess().empty(); }

  Object catalog() { return entry(pdf_->getTrailer(), "/Root"); }
  Object page_tree() { return entry(catalog(), "/Pages"); }

  // In the order of their numbers. Some may turn out not to be streams.
  std::vector<QPDFObjGen> possible_streams();

  // A stream counts as an image if it says so, or if a page draws it.
  void give_stream(const Object& stream, const Placing& placing);
  void give_inline_image(const InlineImage& image, const Placing& placing);
  void give_page(const PageEntry& page) const;
  void give_document(std::uint32_t pages);

 private:
  explicit Document(const Request& request);

  void run(const std::function<void(Document&)>& work);
  void open();
  void weigh_objects();
  void report(Finding finding, const std::string& detail) const;
  void report_failure(const std::string& detail);
  void report_damage();
  void give(Object stream, const ImageEntry* image, const InlineEntry* within);
  std::uint64_t stored_size(Object stream);

  const Request& request_;
  Budget budget_;
  std::shared_ptr<Input> input_;
  std::unique_ptr<QPDF> pdf_;
};

// An image and each of its masks, with the role that it has.
template <typename Visit>
void for_image_and_masks(const Object& image, Placing placing, Visit visit) {
  const std::pair<Object, Role> parts[] = {{image, Role::image},
                                           {entry(image, "/SMask"), Role::soft_mask},
                                           {entry(image, "/Mask"), Role::mask}};
  for (auto [part, role] : parts) {
    placing.role = role;
    if (part.isStream()) visit(part, placing);
  }
}

}  // namespace qcodec::pdf::plugin
