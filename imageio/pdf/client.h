#pragma once

#include <exception>
#include <string>
#include <vector>

#include "container/byte_stream.h"
#include "container/options.h"
#include "imageio/base/extent.h"
#include "imageio/pdf/plugin_interface.h"

namespace qcodec::pdf {

// Something that is wrong with a PDF, or keeps it from being read.
struct Flaw {
  plugin::Finding finding;
  std::string detail;

  // "the PDF is damaged (...)".
  std::string text() const;

  // Whether parts of the file have not been looked at.
  bool is_fatal() const {
    return finding != plugin::Finding::encrypted && finding != plugin::Finding::damaged;
  }

  // For whoever needs those parts.
  Error error() const;
};

// Our side of one call to the plug-in. A subclass takes the answers that it wants.
class Client {
 public:
  Client(const ByteSource& file, const Limits& limits);
  virtual ~Client() = default;

  // Throws if the plug-in is missing, if the file cannot be read, and whatever the subclass throws.
  template <typename Function, typename... Arguments>
  std::vector<Flaw> ask(Function plugin::Functions::*function, Arguments... arguments) {
    const plugin::Request request = make_request();
    (plugin_functions<plugin::Functions>().*function)(&request, arguments...);
    if (failure_) std::rethrow_exception(failure_);
    return std::move(flaws_);
  }

 protected:
  virtual void take_stream(const plugin::StreamEntry* /*stream*/) {}
  virtual void take_page(const plugin::PageEntry* /*page*/) {}
  virtual void take_document(const plugin::DocumentEntry* /*document*/) {}
  virtual void write(const std::uint8_t* /*bytes*/, std::size_t /*size*/) {}

  const ByteSource& file_;
  const Limits& limits_;
  const Extent body_;  // The plug-in sees no more of the file.

 private:
  template <auto kMethod, typename... Arguments>
  static bool call(void* context, Arguments... arguments);

  plugin::Request make_request();
  void read(std::uint64_t offset, void* destination, std::size_t size);
  void report(plugin::Finding finding, const char* detail);

  std::vector<Flaw> flaws_;
  std::exception_ptr failure_;
};

}  // namespace qcodec::pdf
