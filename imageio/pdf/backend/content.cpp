#include "imageio/pdf/backend/content.h"

#include <algorithm>
#include <charconv>
#include <cstring>
#include <qpdf/BufferInputSource.hh>

#include "imageio/pdf/backend/dictionaries.h"

namespace qcodec::pdf::plugin {

namespace {

double parse_number(std::string_view text) {
  if (!text.empty() && text[0] == '+') text.remove_prefix(1);
  double value = 0;
  std::from_chars(text.data(), text.data() + text.size(), value);
  return value;
}

// Of the last place where the two letters stand and `is_operator(index)` holds. 0 if there is none.
template <typename Test>
std::size_t end_of_last(const std::string& text, const char* letters, Test is_operator) {
  std::size_t end = 0;
  for (std::size_t i = text.find(letters); i != std::string::npos; i = text.find(letters, i + 2)) {
    if (is_operator(i)) end = i + 2;
  }
  return end;
}

}  // namespace

Content::Content(const Object& streams, Budget& budget) {
  for (const Object& stream : items(streams)) {
    const StreamData data = read_data(stream, budget);
    parts_.push_back({stream, text_.size(), data.bytes.size()});
    is_whole_ &= data.is_whole;
    text_.append(data.bytes).push_back('\n');
    budget.spend(1, text_.size());
  }
  xobjects_end_ = end_of_last(text_, "Do", [](std::size_t) { return true; });

  const auto is_space = [&](std::size_t i) { return static_cast<unsigned char>(text_[i]) <= ' '; };
  const auto begins_image = [&](std::size_t i) {
    return (i == 0 || is_space(i - 1)) && (is_space(i + 2) || text_[i + 2] == '/');
  };
  // One byte further, so that reading goes on to the image's data.
  if (const std::size_t end = end_of_last(text_, "BI", begins_image)) inline_end_ = end + 1;
  tokenizer_.allowEOF();
}

const Operation* Content::next() {
  if (!input_) input_ = std::make_shared<BufferInputSource>("content", text_);
  operands_start_ = position();
  operation_.number_count = 0;
  operation_.first_name.clear();
  operation_.has_string = false;
  for (;;) {
    const auto token = tokenizer_.readToken(input_, "content", true);
    if (token.getType() == QPDFTokenizer::tt_eof) return nullptr;
    if (token.isWord()) {
      operation_.name = token.getValue();
      if (operation_.name == "ID") pass_inline_data();
      return &operation_;
    }
    take_operand(token);
  }
}

void Content::take_operand(const QPDFTokenizer::Token& token) {
  const auto type = token.getType();
  if (type == QPDFTokenizer::tt_integer || type == QPDFTokenizer::tt_real) {
    std::array<double, 6>& numbers = operation_.numbers;
    std::copy(numbers.begin() + 1, numbers.end(), numbers.begin());
    numbers.back() = parse_number(token.getValue());
    ++operation_.number_count;
  } else if (type == QPDFTokenizer::tt_name) {
    operation_.last_name = token.getValue();
    if (operation_.first_name.empty()) operation_.first_name = token.getValue();
  } else if (type == QPDFTokenizer::tt_string) {
    operation_.has_string |= !token.getValue().empty();
  }
}

void Content::pass_inline_data() {
  data_start_ = position() + 1;
  tokenizer_.expectInlineImage(input_);
  is_whole_ &=
      tokenizer_.readToken(input_, "content", true).getType() == QPDFTokenizer::tt_inline_image;
}

std::optional<InlineImage> Content::inline_image(const Object& resources) const {
  const std::size_t end = position();
  const auto after = std::partition_point(
      parts_.begin(), parts_.end(), [&](const Part& part) { return part.start <= data_start_; });
  const Part& part = after[-1];
  if (end <= data_start_ || end > part.start + part.size) return std::nullopt;
  const std::size_t entries_end = data_start_ - std::strlen("ID ");
  Object dictionary =
      inline_dictionary(text_.substr(operands_start_, entries_end - operands_start_), resources);
  if (dictionary.isNull()) return std::nullopt;
  return InlineImage{dictionary, part.stream, data_start_ - part.start, end - data_start_,
                     part.size};
}

}  // namespace qcodec::pdf::plugin
