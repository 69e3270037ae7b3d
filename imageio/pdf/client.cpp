#include "imageio/pdf/client.h"

#include <algorithm>
#include <string_view>

#include "imageio/base/printable.h"
#include "imageio/pdf/body.h"

namespace qcodec::pdf {

namespace {

plugin::Bounds bounds_for(std::uint64_t file_size, const Limits& limits) {
  constexpr std::uint64_t kLeastBytes = 4 << 20;
  constexpr std::uint64_t kMostBytes = 64 << 20;
  constexpr std::uint64_t kExpansion = 32;  // Structure and page descriptions stay far below this.
  constexpr std::uint64_t kLeastMemory = 32 << 20;
  const std::uint64_t total = kLeastBytes + kExpansion * file_size;
  const std::uint64_t memory =
      std::min(limits.max_page_bytes, limits.max_page_bytes / 8 + file_size);
  return {.memory = std::max(memory, kLeastMemory),
          .stream_bytes = std::min({total, kMostBytes, limits.max_recipe_bytes()}),
          .total_bytes = total,
          .depth = 64};
}

}  // namespace

std::string Flaw::text() const {
  switch (finding) {
    case plugin::Finding::encrypted:
      return "the PDF is encrypted";
    case plugin::Finding::needs_password:
      return "the PDF is encrypted with a password";
    case plugin::Finding::damaged:
      return "the PDF is damaged (" + detail + ")";
    case plugin::Finding::unreadable:
      return "the PDF cannot be parsed (" + detail + ")";
    default:
      return "the PDF exceeds a limit (" + detail + ")";
  }
}

Error Flaw::error() const {
  return {finding == plugin::Finding::over_limit ? ErrorKind::limit : ErrorKind::unsupported,
          text(), "restore it, and open it in a PDF reader"};
}

Client::Client(const ByteSource& file, const Limits& limits)
    : file_(file), limits_(limits), body_(find_body(file)) {}

// No exception may pass through the plug-in.
template <auto kMethod, typename... Arguments>
bool Client::call(void* context, Arguments... arguments) {
  auto& self = *static_cast<Client*>(context);
  try {
    if (!self.failure_) (self.*kMethod)(arguments...);
  } catch (...) {
    self.failure_ = std::current_exception();
  }
  return !self.failure_;
}

plugin::Request Client::make_request() {
  return {this,
          body_.size,
          bounds_for(body_.size, limits_),
          &call<&Client::read>,
          &call<&Client::report>,
          &call<&Client::take_stream>,
          &call<&Client::take_page>,
          &call<&Client::take_document>,
          &call<&Client::write>};
}

void Client::read(std::uint64_t offset, void* destination, std::size_t size) {
  file_.read(body_.offset + offset, {static_cast<std::uint8_t*>(destination), size});
}

void Client::report(plugin::Finding finding, const char* detail) {
  constexpr std::size_t kLongestDetail = 100;
  flaws_.push_back({finding, printable(std::string_view(detail).substr(0, kLongestDetail))});
}

}  // namespace qcodec::pdf
