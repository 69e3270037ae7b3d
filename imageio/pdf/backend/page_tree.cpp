#include "imageio/pdf/backend/page_tree.h"

#include <set>

namespace qcodec::pdf::plugin {

namespace {

constexpr double kPointsPerInch = 72;

struct Heritage {
  Object resources = Object::newNull();
  Box media = {0, 0, 612, 792};  // Readers assume US Letter.
  Box crop;
  double degrees = 0;

  Heritage with(const Object& node) const {
    const auto box_or = [&](const char* key, const Box& inherited) {
      const Box own = Box::of(entry(node, key));
      return own.is_empty() ? inherited : own;
    };
    return {resources_of(node, resources), box_or("/MediaBox", media), box_or("/CropBox", crop),
            number_or(entry(node, "/Rotate"), degrees)};
  }
};

PageNode page_node(const Object& page, std::uint32_t number, const Heritage& heritage) {
  const double unit = number_or(entry(page, "/UserUnit"), 1) / kPointsPerInch;
  Matrix matrix = {unit, 0, 0, unit};
  const long quarter_turns = std::lround(std::fmod(heritage.degrees, 360) / 90) & 3;
  for (long turn = 0; turn < quarter_turns; ++turn) matrix = matrix.then({0, -1, 1, 0});
  const Box cropped = heritage.media.within(heritage.crop);
  return {page, number, heritage.resources, matrix,
          matrix.map(cropped.is_empty() ? heritage.media : cropped)};
}

class TreeWalk {
 public:
  TreeWalk(Budget& budget, const std::function<void(const PageNode&)>& visit)
      : budget_(budget), visit_(visit) {}

  std::uint32_t count() const { return count_; }

  void enter(const Object& node, const Heritage& inherited, int depth) {
    if (is_too_deep(depth, budget_)) return;
    Object kids = entry(node, "/Kids");
    const Heritage heritage = inherited.with(node);
    if (kids.isNull()) {
      if (depth > 0) visit_(page_node(node, ++count_, heritage));
    } else if (is_new(node) && is_new(kids)) {
      for (const Object& kid : items(kids)) enter(kid, heritage, depth + 1);
    }
  }

 private:
  // Entering no branch twice guards against loops, and against trees that double at each level.
  bool is_new(const Object& object) {
    return !object.isIndirect() || entered_.insert(object.getObjGen()).second;
  }

  Budget& budget_;
  const std::function<void(const PageNode&)>& visit_;
  std::set<QPDFObjGen> entered_;
  std::uint32_t count_ = 0;
};

}  // namespace

std::uint32_t for_each_page(const Object& tree, Budget& budget,
                            const std::function<void(const PageNode&)>& visit) {
  TreeWalk walk(budget, visit);
  walk.enter(tree, {}, 0);
  return walk.count();
}

Object resources_of(const Object& owner, const Object& inherited) {
  Object own = entry(owner, "/Resources");
  return own.isDictionary() ? own : inherited;
}

bool is_too_deep(int depth, Budget& budget) {
  if (depth > budget.bounds().depth) budget.note("its pages or forms are nested too deeply");
  return depth > budget.bounds().depth;
}

}  // namespace qcodec::pdf::plugin
