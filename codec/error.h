#pragma once

#include <stdexcept>
#include <string>

namespace qcodec {

enum class ErrorKind {
  invalid_argument,  // The caller asked for something that cannot work.
  damaged,           // The data is broken or cut short.
  unsupported,       // The data is sound, but of a kind that this version cannot handle.
  limit,             // A stated limit would be exceeded.
  io,                // The operating system refused.
};

// The one exception that qcodec throws, besides std::bad_alloc. The message gives the cause in
// lower case; whoever knows the file's name puts it in front.
class Error : public std::runtime_error {
 public:
  Error(ErrorKind kind, const std::string& message) : std::runtime_error(message), kind_(kind) {}

  ErrorKind kind() const noexcept { return kind_; }

 private:
  ErrorKind kind_;
};

[[noreturn]] inline void throw_damaged(const std::string& message) {
  throw Error(ErrorKind::damaged, message);
}

}  // namespace qcodec
