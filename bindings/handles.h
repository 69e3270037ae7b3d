#pragma once

// What lies behind the C interface's handles, and how its functions report failure.

#include <qcodec/qcodec.h>

#include <memory>
#include <string>
#include <utility>

#include "container/page.h"
#include "imageio/convert/qci_file.h"
#include "jobs/job.h"

namespace qcodec::c_api {

// The shared library defines this for C and C++, and the Python module for Python.
std::string spell_setting(std::string_view setting);

}  // namespace qcodec::c_api

struct qcodec_options {
  qcodec_options() { job.spelling = qcodec::c_api::spell_setting; }

  qcodec::JobOptions job;
  unsigned threads = 1;

  // Calls on single files leave these aside.
  bool update = false;
  bool recursive = false;
  bool purge = false;
};

struct qcodec_buffer {
  qcodec::Bytes bytes;  // With the closing zero.
};

struct qcodec_image {
  qcodec::Page page;
  std::size_t number = 0;  // In its document, for messages.
};

namespace qcodec::c_api {

qcodec_status status_of(ErrorKind kind);

// For the exception being handled, whose message becomes the thread's last error.
qcodec_status record_failure() noexcept;

void record_notices(const Notices& notices);

// No exception may reach a C caller.
template <typename Body>
qcodec_status guarded(Body body) noexcept {
  try {
    body();
    return QCODEC_OK;
  } catch (...) {
    return record_failure();
  }
}

[[noreturn]] inline void refuse(const std::string& cause, const std::string& remedy = "") {
  throw Error(ErrorKind::invalid_argument, cause, remedy);
}

template <typename T>
T& required(T* pointer, const char* what) {
  if (pointer == nullptr) refuse(std::string(what) + " is NULL");
  return *pointer;
}

// Returns what `make` gives as a new handle.
template <typename Handle, typename Make>
qcodec_status give(Handle** result, Make make) noexcept {
  return guarded([&] {
    required(result, "the place for the result") = nullptr;
    *result = new Handle(make());  // NOLINT(bugprone-unhandled-exception-at-new): guarded() does.
  });
}

const qcodec_options& or_defaults(const qcodec_options* options);

const QciFile& file_of(const qcodec_document& document);

ByteView view_of(const void* data, std::size_t size);

qcodec_buffer buffer_of(Bytes bytes);
qcodec_buffer buffer_of(const std::string& text);

// Fills as much of `info` as its struct_size allows.
void describe_page(const PageInfo& page, bool has_samples, qcodec_image_info* info);

}  // namespace qcodec::c_api
