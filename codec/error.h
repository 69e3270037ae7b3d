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

// The one exception that qcodec throws, besides std::bad_alloc. Cause and remedy are in lower case;
// whoever knows the file's name puts it in front. A remedy names a setting as `max_memory`, which
// each front end spells in its own way.
class Error : public std::runtime_error {
 public:
  Error(ErrorKind kind, const std::string& cause, const std::string& remedy = "")
      : std::runtime_error(remedy.empty() ? cause : cause + "; " + remedy),
        kind_(kind),
        cause_(cause),
        remedy_(remedy) {}

  ErrorKind kind() const noexcept { return kind_; }
  const std::string& cause() const noexcept { return cause_; }
  const std::string& remedy() const noexcept { return remedy_; }  // Empty if none is known.

  // The same fault, said to lie in `place`, such as "page 3".
  Error within(const std::string& place) const { return {kind_, place + ": " + cause_, remedy_}; }

 private:
  ErrorKind kind_;
  std::string cause_;
  std::string remedy_;
};

[[noreturn]] inline void throw_damaged(const std::string& cause) {
  throw Error(ErrorKind::damaged, cause);
}

// For a sound file that uses what a later release has added, such as "model 9".
[[noreturn]] inline void throw_too_new(const std::string& what) {
  throw Error(ErrorKind::unsupported, what + " needs a newer qcodec");
}

}  // namespace qcodec
