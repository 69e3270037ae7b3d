#include "imageio/pdf/backend/drawing.h"

#include <array>
#include <charconv>
#include <cmath>
#include <qpdf/BufferInputSource.hh>
#include <qpdf/QPDFTokenizer.hh>
#include <set>

namespace qcodec::pdf::plugin {

namespace {

constexpr double kPointsPerInch = 72;
constexpr std::size_t kMostSavedStates = 1 << 12;

// The part of a transformation matrix that bears on size.
struct Scale {
  double a = 1;
  double b = 0;
  double c = 0;
  double d = 1;

  Scale then(const Scale& outer) const {
    return {a * outer.a + b * outer.c, a * outer.b + b * outer.d, c * outer.a + d * outer.c,
            c * outer.b + d * outer.d};
  }
};

Scale scale_of(const Object& matrix) {
  const std::vector<Object> m = items(matrix);
  if (m.size() != 6) return {};
  return {number_or(m[0], 1), number_or(m[1], 0), number_or(m[2], 0), number_or(m[3], 1)};
}

double parse_number(std::string_view text) {
  if (!text.empty() && text[0] == '+') text.remove_prefix(1);
  double value = 0;
  std::from_chars(text.data(), text.data() + text.size(), value);
  return value;
}

// What the operators so far have left.
class GraphicsState {
 public:
  explicit GraphicsState(const Scale& scale) : scale_(scale) {}

  const Scale& scale() const { return scale_; }
  const std::string& last_name() const { return name_; }

  void take(const QPDFTokenizer::Token& token) {
    const auto type = token.getType();
    if (type == QPDFTokenizer::tt_integer || type == QPDFTokenizer::tt_real) {
      std::copy(numbers_.begin() + 1, numbers_.end(), numbers_.begin());
      numbers_.back() = parse_number(token.getValue());
    } else if (type == QPDFTokenizer::tt_name) {
      name_ = token.getValue();
    } else if (type == QPDFTokenizer::tt_word) {
      run(token.getValue());
    }
  }

 private:
  void run(std::string_view word) {
    if (word == "cm") {
      scale_ = Scale{numbers_[0], numbers_[1], numbers_[2], numbers_[3]}.then(scale_);
    } else if (word == "q" && saved_.size() < kMostSavedStates) {
      saved_.push_back(scale_);
    } else if (word == "Q" && !saved_.empty()) {
      scale_ = saved_.back();
      saved_.pop_back();
    }
  }

  Scale scale_;
  std::vector<Scale> saved_;
  std::array<double, 6> numbers_{};
  std::string name_;
};

class Walk {
 public:
  Walk(Budget& budget, const ImageVisitor& visit) : budget_(budget), visit_(visit) {}

  void enter_node(const Object& node, Object resources, int depth) {
    if (!may_enter(node, depth)) return;
    resources = resources_of(node, resources);
    if (Object kids = entry(node, "/Kids"); !kids.isNull()) {
      if (!may_enter(kids, depth)) return;
      for (const Object& kid : items(kids)) enter_node(kid, resources, depth + 1);
    } else if (depth > 0) {
      ++page_;
      const double unit = number_or(entry(node, "/UserUnit"), 1) / kPointsPerInch;
      draw(entry(node, "/Contents"), resources, {unit, 0, 0, unit}, 0);
      forget(node);
    }
  }

 private:
  static Object resources_of(const Object& owner, const Object& inherited) {
    Object own = entry(owner, "/Resources");
    return own.isDictionary() ? own : inherited;
  }

  // Entering nothing twice guards against loops, and against trees that double at each level.
  bool may_enter(const Object& object, int depth) {
    if (depth > budget_.bounds().depth) {
      budget_.note("its pages or forms are nested too deeply");
      return false;
    }
    return !object.isIndirect() || entered_.insert(object.getObjGen()).second;
  }

  void draw(const Object& contents, const Object& resources, const Scale& scale, int depth) {
    Object xobjects = entry(resources, "/XObject");
    if (!xobjects.isDictionary()) return;
    std::string text;
    for (const Object& part : items(contents)) {
      text += read_data(part, budget_) + '\n';
      budget_.spend(1, text.size());
    }
    // The text that OCR has put after the images need not be parsed.
    const std::size_t last = text.rfind("Do");
    if (last == std::string::npos) return;
    text.resize(last + 3);

    const auto input = std::make_shared<BufferInputSource>("content", text);
    QPDFTokenizer tokenizer;
    tokenizer.allowEOF();
    GraphicsState state(scale);
    for (;;) {
      const auto token = tokenizer.readToken(input, "content", true);
      if (token.getType() == QPDFTokenizer::tt_eof) return;
      state.take(token);
      if (token.isWord("ID")) tokenizer.expectInlineImage(input);
      if (token.isWord("Do"))
        draw_xobject(entry(xobjects, state.last_name()), resources, state.scale(), depth);
    }
  }

  void draw_xobject(const Object& xobject, const Object& resources, const Scale& scale, int depth) {
    const std::string subtype = name_of(entry(xobject, "/Subtype"));
    if (subtype == "/Image") {
      visit_(xobject, {page_, std::sqrt(scale.a * scale.a + scale.b * scale.b),
                       std::sqrt(scale.c * scale.c + scale.d * scale.d)});
    } else if (subtype == "/Form" && may_enter(xobject, depth + 1)) {
      draw(xobject, resources_of(xobject, resources),
           scale_of(entry(xobject, "/Matrix")).then(scale), depth + 1);
    }
  }

  Budget& budget_;
  const ImageVisitor& visit_;
  std::set<QPDFObjGen> entered_;
  std::uint32_t page_ = 0;
};

}  // namespace

void for_each_drawn_image(const Object& page_tree, Budget& budget, const ImageVisitor& visit) {
  Walk(budget, visit).enter_node(page_tree, Object::newNull(), 0);
}

}  // namespace qcodec::pdf::plugin
