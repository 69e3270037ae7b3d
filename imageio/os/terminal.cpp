#include "imageio/os/terminal.h"

#include <sys/ioctl.h>
#include <unistd.h>

#include "codec/error.h"
#include "imageio/os/posix.h"

namespace qcodec {

namespace {

int number_of(StandardStream stream) {
  return stream == StandardStream::output ? STDOUT_FILENO : STDERR_FILENO;
}

}  // namespace

bool write_text(StandardStream stream, std::string_view text) {
  try {
    posix::write_fully(number_of(stream), std::nullopt,
                       {reinterpret_cast<const std::uint8_t*>(text.data()), text.size()});
    return true;
  } catch (const Error&) {
    return false;
  }
}

bool is_terminal(StandardStream stream) { return isatty(number_of(stream)) == 1; }

std::size_t terminal_columns(StandardStream stream) {
  winsize size{};
  return ioctl(number_of(stream), TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace qcodec
