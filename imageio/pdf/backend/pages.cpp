#include "imageio/pdf/backend/pages.h"

#include <set>

#include "imageio/pdf/backend/page_tree.h"
#include "imageio/pdf/backend/paint.h"

namespace qcodec::pdf::plugin {

namespace {

// Scanners round a page's size, and pad an image's rows, by up to this share of a side.
constexpr double kMisfit = 0.01;

bool nearly_equal(const Box& box, const Box& page) {
  const auto is_near = [](double one, double other, double side) {
    return std::abs(one - other) <= kMisfit * side;
  };
  return is_near(box.left, page.left, page.width()) &&
         is_near(box.right, page.right, page.width()) &&
         is_near(box.bottom, page.bottom, page.height()) &&
         is_near(box.top, page.top, page.height());
}

bool can_be_seen(const Object& annotation) {
  constexpr std::int64_t kHidden = 2;
  const std::string subtype = name_of(entry(annotation, "/Subtype"));
  if (subtype == "/Popup" || (subtype == "/Link" && entry(annotation, "/AP").isNull()))
    return false;
  return (integer_or(entry(annotation, "/F"), 0) & kHidden) == 0 &&
         !Box::of(entry(annotation, "/Rect")).is_empty();
}

class PageReader {
 public:
  PageReader(Document& document, const PageNode& node)
      : document_(document), budget_(document.budget()), node_(node) {}

  PageEntry read() {
    page_.width = node_.box.width();
    page_.height = node_.box.height();
    page_.user_unit = number_or(entry(node_.object, "/UserUnit"), 1);
    try {
      draw(entry(node_.object, "/Contents"), node_.resources, {node_.matrix, node_.box}, 0);
      for (const Object& annotation : items(entry(node_.object, "/Annots"))) annotate(annotation);
    } catch (const std::exception&) {
      // The pages that are left can still be counted.
      if (document_.is_within_limits()) throw;
    }
    page_.is_unread |= !document_.is_within_limits() || !Object(node_.object).isDictionary();
    page_.has_marks |= page_.is_unread || is_optional_;
    return page_;
  }

 private:
  void draw(const Object& streams, const Object& resources, const Paint& start, int depth) {
    Content content(streams, budget_);
    const bool has_xobjects = entry(resources, "/XObject").isDictionary();
    const bool has_patterns = entry(resources, "/Pattern").isDictionary();
    Saved<Paint> paint(start);
    Path path;
    // Once there are marks, only images can tell more.
    while (!page_.has_marks || has_patterns || content.may_draw_inline() ||
           (has_xobjects && content.may_draw_xobject())) {
      const Operation* const operation = content.next();
      if (operation == nullptr) break;
      paint.follow(*operation);
      paint->follow(*operation, resources);
      page_.has_marks |= path.follow(*operation, *paint);
      if (operation->name == "ID") draw_inline(content.inline_image(resources), *paint);
      run(*operation, resources, *paint, depth);
    }
    page_.is_unread |= !content.is_whole();
  }

  void run(const Operation& operation, const Object& resources, Paint& paint, int depth) {
    const std::string& name = operation.name;
    const auto resource = [&](const char* kind) {
      return entry(entry(resources, kind), operation.last_name);
    };
    if (name == "Do") {
      draw_xobject(resource("/XObject"), resources, paint, depth);
    } else if (name == "Tj" || name == "TJ" || name == "'" || name == "\"") {
      if (operation.has_string) show_text(paint);
    } else if (name == "sh") {
      page_.has_marks = true;
    } else if (name == "BDC") {
      is_optional_ |= operation.first_name == "/OC";
    } else if (name == "gs") {
      draw_aside(entry(entry(resource("/ExtGState"), "/SMask"), "/G"), paint.matrix, depth);
    } else if ((name == "scn" || name == "SCN") && !operation.first_name.empty()) {
      draw_aside(resource("/Pattern"), node_.matrix, depth);
    }
  }

  void show_text(Paint& paint) {
    constexpr int kInvisible = 3;
    constexpr int kOnlyClips = 7;
    page_.has_text = true;
    page_.has_marks |= paint.text_mode != kInvisible && paint.text_mode != kOnlyClips;
    paint.is_altered |= paint.text_mode > kInvisible;
  }

  void draw_xobject(const Object& xobject, const Object& resources, const Paint& paint, int depth) {
    is_optional_ |= !entry(xobject, "/OC").isNull();
    const std::string subtype = name_of(entry(xobject, "/Subtype"));
    if (subtype == "/Form") return draw_form(xobject, resources, paint, depth);
    if (subtype != "/Image") {
      page_.is_unread = true;
      return;
    }
    place(xobject, paint);
    for_image_and_masks(xobject, paint.matrix.placing(node_.number),
                        [&](const Object& part, const Placing& placing) {
                          if (is_new(part)) document_.give_stream(part, placing);
                        });
  }

  void draw_form(const Object& form, const Object& resources, Paint paint, int depth) {
    // Even an empty form is charged, or forms that each draw the next twice would never end.
    constexpr std::uint64_t kEntryCost = 64;
    if (is_too_deep(depth + 1, budget_)) budget_.refuse(budget_.excess());
    budget_.spend(kEntryCost, 0);
    paint.matrix = Matrix::of(entry(form, "/Matrix")).then(paint.matrix);
    if (const Box box = Box::of(entry(form, "/BBox")); !box.is_empty())
      paint.clip_to(paint.matrix.is_square() ? std::optional(paint.matrix.map(box)) : std::nullopt);
    draw(form, resources_of(form, resources), paint, depth + 1);
  }

  // A pattern, a soft mask or an annotation, whose images are shown, but never plainly.
  void draw_aside(Object form, const Matrix& matrix, int depth) {
    if (form.isStream() && is_new(form))
      draw_form(form, node_.resources, {matrix, node_.box, true}, depth);
  }

  void annotate(const Object& annotation) {
    page_.has_annotations = true;
    if (!can_be_seen(annotation)) return;
    page_.has_marks = true;
    const Object look = entry(entry(annotation, "/AP"), "/N");
    draw_aside(look, node_.matrix, 0);
    draw_aside(entry(look, name_of(entry(annotation, "/AS"))), node_.matrix, 0);
  }

  void draw_inline(const std::optional<InlineImage>& image, const Paint& paint) {
    page_.is_unread |= !image;
    if (!image) return;
    place(image->dictionary, paint);
    document_.give_inline_image(*image, paint.matrix.placing(node_.number));
  }

  void place(const Object& image, const Paint& paint) {
    const bool is_stencil = is_true(entry(image, "/ImageMask"));
    ++page_.images;
    page_.is_filled = !paint.is_altered && (!is_stencil || paint.is_black) &&
                      paint.matrix.is_square() && nearly_equal(paint.clip, node_.box) &&
                      nearly_equal(paint.matrix.map(Box{0, 0, 1, 1}), node_.box);
    const bool is_opaque = !is_stencil && entry(image, "/SMask").isNull() &&
                           entry(image, "/Mask").isNull() &&
                           integer_or(entry(image, "/SMaskInData"), 0) == 0;
    // Some programs put the text that they recognise beneath the scan.
    if (page_.is_filled && is_opaque) page_.has_marks = false;
    if (entry(image, "/Mask").isArray()) page_.is_filled = false;
  }

  bool is_new(const Object& stream) { return seen_.insert(stream.getObjGen()).second; }

  Document& document_;
  Budget& budget_;
  const PageNode& node_;
  PageEntry page_;
  bool is_optional_ = false;  // Something may be switched off.
  std::set<QPDFObjGen> seen_;
};

}  // namespace

void list_pages(Document& document) {
  const std::uint32_t count = for_each_page(
      document.page_tree(), document.budget(),
      [&](const PageNode& node) { document.give_page(PageReader(document, node).read()); });
  if (!document.budget().is_out_of_memory()) document.give_document(count);
}

}  // namespace qcodec::pdf::plugin
