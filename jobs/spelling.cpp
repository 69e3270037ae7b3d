#include "jobs/spelling.h"

namespace qcodec {

std::string spelled(std::string_view text, Spelling spelling) {
  std::string result;
  for (;;) {
    const std::size_t open = text.find('`');
    const std::size_t close = open == std::string_view::npos ? open : text.find('`', open + 1);
    if (close == std::string_view::npos || !spelling) return result.append(text);
    result.append(text.substr(0, open)).append(spelling(text.substr(open + 1, close - open - 1)));
    text.remove_prefix(close + 1);
  }
}

std::string message_of(const Error& error, Spelling spelling) {
  const std::string cause =
      spelled(error.cause(), error.kind() == ErrorKind::invalid_argument ? spelling : nullptr);
  return error.remedy().empty() ? cause : cause + "; " + spelled(error.remedy(), spelling);
}

}  // namespace qcodec
