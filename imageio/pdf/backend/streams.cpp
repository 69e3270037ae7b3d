#include "imageio/pdf/backend/streams.h"

#include <set>

#include "imageio/pdf/backend/page_tree.h"

namespace qcodec::pdf::plugin {

namespace {

class StreamList {
 public:
  explicit StreamList(Document& document)
      : document_(document), budget_(document.budget()), inline_budget_(budget_.bounds()) {}

  void add_page(const PageNode& page) {
    draw(entry(page.object, "/Contents"), page.resources, page.matrix, page.number, 0);
    forget(page.object, budget_);
  }

  void add_stream(Object stream, const Placing& placing) {
    if (!stream.isStream() || !listed_.insert(stream.getObjGen()).second) return;
    document_.give_stream(stream, placing);
    if (placing.page > 0 || name_of(entry(stream, "/Subtype")) == "/Image") forget(stream, budget_);
  }

 private:
  void draw(const Object& streams, const Object& resources, const Matrix& matrix,
            std::uint32_t page, int depth) {
    if (entry(resources, "/XObject").isDictionary())
      return follow(Content(streams, budget_), resources, matrix, page, depth);
    if (!may_hold_scan(streams, resources) || !inline_budget_.excess().empty()) return;
    // The search for inline images has a budget of its own, so that it costs no other its place.
    try {
      follow(Content(streams, inline_budget_), resources, matrix, page, depth);
    } catch (const std::exception&) {
      if (inline_budget_.excess().empty()) throw;
    }
  }

  // Inflating every page of type to look for one would slow such documents by a tenth.
  static bool may_hold_scan(const Object& streams, const Object& resources) {
    const std::int64_t shortest = entry(resources, "/Font").isNull() ? 1 << 10 : 1 << 14;
    const std::vector<Object> parts = items(streams);
    return std::any_of(parts.begin(), parts.end(), [&](const Object& part) {
      return integer_or(entry(part, "/Length"), 0) >= shortest;
    });
  }

  // The text that OCR has put after the images need not be parsed.
  void follow(Content content, const Object& resources, const Matrix& start, std::uint32_t page,
              int depth) {
    Object xobjects = entry(resources, "/XObject");
    Saved<Matrix> matrix(start);
    while ((xobjects.isDictionary() && content.may_draw_xobject()) || content.may_draw_inline()) {
      const Operation* const operation = content.next();
      if (operation == nullptr) return;
      matrix.follow(*operation);
      if (operation->name == "cm") {
        *matrix = operation->matrix().then(*matrix);
      } else if (operation->name == "Do") {
        draw_xobject(entry(xobjects, operation->last_name), resources, *matrix, page, depth);
      } else if (operation->name == "ID") {
        if (const auto image = content.inline_image(resources))
          document_.give_inline_image(*image, matrix->placing(page));
      }
    }
  }

  void draw_xobject(const Object& xobject, const Object& resources, const Matrix& matrix,
                    std::uint32_t page, int depth) {
    const std::string subtype = name_of(entry(xobject, "/Subtype"));
    if (subtype == "/Image") {
      for_image_and_masks(xobject, matrix.placing(page),
                          [&](const Object& part, const Placing& at) { add_stream(part, at); });
    } else if (subtype == "/Form" && !is_too_deep(depth + 1, budget_) &&
               (!xobject.isIndirect() || forms_.insert(xobject.getObjGen()).second)) {
      draw(xobject, resources_of(xobject, resources),
           Matrix::of(entry(xobject, "/Matrix")).then(matrix), page, depth + 1);
    }
  }

  Document& document_;
  Budget& budget_;
  Budget inline_budget_;
  std::set<QPDFObjGen> forms_;
  std::set<QPDFObjGen> listed_;
};

}  // namespace

void list_streams(Document& document) {
  const bool is_encrypted = document.pdf().isEncrypted();
  StreamList list(document);
  const std::vector<QPDFObjGen> ids = document.possible_streams();
  try {
    const std::uint32_t pages =
        for_each_page(document.page_tree(), document.budget(), [&](const PageNode& page) {
          if (!is_encrypted) list.add_page(page);
        });
    if (document.is_within_limits()) document.give_document(pages);
  } catch (const std::exception&) {
    // Images are worth coding even if it is not known where they are drawn.
    if (document.is_within_limits()) throw;
  }
  for (const QPDFObjGen& id : ids) {
    if (is_encrypted || document.budget().is_out_of_memory()) return;
    list.add_stream(document.pdf().getObjectByObjGen(id), {});
  }
}

}  // namespace qcodec::pdf::plugin
