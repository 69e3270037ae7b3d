#pragma once

#include <string>

#include "codec/error.h"

namespace qcodec {

// A page of a sound file has no pels that we can code. Encoding carries it as bytes; to whoever
// wants its pels, this is an error. The message is the reason alone, such as "32-bit samples".
class Uncodable : public Error {
 public:
  explicit Uncodable(const std::string& reason, ErrorKind kind = ErrorKind::unsupported)
      : Error(kind, reason) {}

  // For a limit, whose remedy is kept.
  explicit Uncodable(const Error& error) : Error(error) {}
};

// A model could hold the page's pels, but the source's bytes could not be made from them again.
class Unreplayable : public Uncodable {
 public:
  explicit Unreplayable(const std::string& reason = "compression that cannot be reproduced exactly")
      : Uncodable(reason) {}
};

[[noreturn]] inline void throw_bad_data(const std::string& fault) {
  throw Uncodable("bad data: " + fault, ErrorKind::damaged);
}

}  // namespace qcodec
