#include "imageio/pdf/backend/paint.h"

#include <algorithm>
#include <initializer_list>
#include <string_view>

#include "imageio/pdf/backend/dictionaries.h"

namespace qcodec::pdf::plugin {

namespace {

constexpr std::size_t kRectanglePoints = 5;  // With the first again at the end.

bool is_among(std::string_view name, std::initializer_list<std::string_view> names) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

bool alters_images(const Object& parameters) {
  const auto departs = [&](const char* key, std::initializer_list<std::string_view> plain) {
    Object value = entry(parameters, key);
    return !value.isNull() && !is_among(name_of(value), plain);
  };
  return number_or(entry(parameters, "/ca"), 1) < 1 || departs("/SMask", {"/None"}) ||
         departs("/BM", {"/Normal", "/Compatible"}) || departs("/TR", {"/Identity"}) ||
         departs("/TR2", {"/Identity", "/Default"});
}

bool has_only_zeros(const Operation& operation) {
  const std::size_t count = std::min(operation.number_count, operation.numbers.size());
  return count > 0 && operation.first_name.empty() &&
         std::all_of(operation.numbers.end() - count, operation.numbers.end(),
                     [](double value) { return value == 0; });
}

}  // namespace

void Paint::follow(const Operation& operation, const Object& resources) {
  const std::string& name = operation.name;
  if (name == "cm") {
    matrix = operation.matrix().then(matrix);
  } else if (name == "Tr") {
    text_mode = static_cast<int>(std::clamp(operation.numbers.back(), -1.0, 8.0));
  } else if (name == "gs") {
    is_altered |= alters_images(entry(entry(resources, "/ExtGState"), operation.last_name));
  } else if (name == "cs") {
    Object space = entry(entry(resources, "/ColorSpace"), operation.last_name);
    is_black = is_additive =
        plugin::is_additive(space.isNull() ? Object::newName(operation.last_name) : space);
  } else if (is_among(name, {"g", "rg", "k", "sc", "scn"})) {
    if (name[0] != 's') is_additive = name != "k";
    is_black =
        name == "k" ? operation.numbers.back() == 1 : is_additive && has_only_zeros(operation);
  }
}

void Paint::clip_to(const std::optional<Box>& box) {
  if (box) clip = clip.within(*box);
  is_altered |= !box;
}

bool Path::follow(const Operation& operation, Paint& paint) {
  const std::string& name = operation.name;
  const std::array<double, 6>& n = operation.numbers;
  if (name == "re") {
    const double right = n[2] + n[4];
    const double top = n[3] + n[5];
    for (const Point corner : {Point{n[2], n[3]}, {right, n[3]}, {right, top}, {n[2], top}})
      add(corner, paint.matrix);
  } else if (is_among(name, {"m", "l", "c", "v", "y"})) {
    is_curved_ |= name != "m" && name != "l";
    add({n[4], n[5]}, paint.matrix);
  } else if (name == "W" || name == "W*") {
    is_clip_ = true;
  } else if (is_among(name, {"n", "f", "F", "f*", "S", "s", "B", "B*", "b", "b*"})) {
    const bool paints = name != "n" && !points_.empty();
    if (is_clip_) paint.clip_to(box());
    *this = {};
    return paints;
  }
  return false;
}

void Path::add(Point point, const Matrix& matrix) {
  if (points_.size() <= kRectanglePoints) points_.push_back(matrix.map(point));
}

std::optional<Box> Path::box() const {
  constexpr double kNegligible = 1e-4;  // Inches.
  const std::size_t count = points_.size();
  if (is_curved_ || count < 4 || count > kRectanglePoints) return std::nullopt;
  for (std::size_t i = 0; i < count; ++i) {
    const Box edge = Box::between(points_[i], points_[(i + 1) % count]);
    if (std::min(edge.width(), edge.height()) > kNegligible) return std::nullopt;
  }
  return Box::between(points_[0], points_[2]);
}

}  // namespace qcodec::pdf::plugin
