#pragma once

// The operators of a page or form, one at a time.

#include <array>
#include <cstddef>
#include <memory>
#include <optional>
#include <qpdf/InputSource.hh>
#include <qpdf/QPDFTokenizer.hh>
#include <string>
#include <string_view>
#include <vector>

#include "imageio/pdf/backend/geometry.h"

namespace qcodec::pdf::plugin {

struct Operation {
  std::string name;
  std::array<double, 6> numbers{};  // The latest that were read, with the last at the end.
  std::size_t number_count = 0;     // How many are its own operands.
  std::string first_name;           // Among its operands.
  std::string last_name;
  bool has_string = false;  // One that is not empty.

  Matrix matrix() const {
    return {numbers[0], numbers[1], numbers[2], numbers[3], numbers[4], numbers[5]};
  }
};

struct InlineImage {
  Object dictionary;
  Object stream;       // That holds it.
  std::size_t offset;  // In that stream's data.
  std::size_t size;
  std::size_t data_size;
};

class Content {
 public:
  // `streams` is one, or an array of them.
  Content(const Object& streams, Budget& budget);

  bool is_whole() const { return is_whole_; }

  // Whether what has yet to be read could have an XObject, or an inline image.
  bool may_draw_xobject() const { return position() < xobjects_end_; }
  bool may_draw_inline() const { return position() < inline_end_; }

  // Null at the end. An inline image is the one operation "ID".
  const Operation* next();

  // After "ID". Nothing if its dictionary is broken, or it does not lie in one stream.
  std::optional<InlineImage> inline_image(const Object& resources) const;

 private:
  struct Part {
    Object stream;
    std::size_t start;
    std::size_t size;
  };

  std::size_t position() const { return input_ ? input_->tell() : 0; }
  void take_operand(const QPDFTokenizer::Token& token);
  void pass_inline_data();

  std::string text_;
  std::vector<Part> parts_;
  bool is_whole_ = true;
  std::size_t xobjects_end_ = 0;
  std::size_t inline_end_ = 0;
  std::shared_ptr<InputSource> input_;
  QPDFTokenizer tokenizer_;
  Operation operation_;
  std::size_t operands_start_ = 0;
  std::size_t data_start_ = 0;  // Of the latest inline image.
};

// A part of the graphics state, as q and Q save and restore it.
template <typename State>
class Saved {
 public:
  explicit Saved(const State& state) : state_(state) {}

  State* operator->() { return &state_; }
  State& operator*() { return state_; }

  void follow(const Operation& operation) {
    constexpr std::size_t kMostStates = 1 << 12;
    if (operation.name == "q" && saved_.size() < kMostStates) {
      saved_.push_back(state_);
    } else if (operation.name == "Q" && !saved_.empty()) {
      state_ = saved_.back();
      saved_.pop_back();
    }
  }

 private:
  State state_;
  std::vector<State> saved_;
};

}  // namespace qcodec::pdf::plugin
