#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "container/byte_stream.h"
#include "container/options.h"
#include "container/source_info.h"
#include "container/workers.h"
#include "imageio/base/page_source.h"

namespace qcodec {

struct EncodeOptions {
  CodingOptions coding;
  Limits limits;
  bool pels_only = false;  // Keep the pages alone, and not the source's bytes.
  bool exact = false;  // The same file is promised anyway. With this, no weaker promise will do.
  bool all = false;    // Take a file that cannot be coded as bytes.
  bool verify = true;  // Restore what was written and compare it with the source.
  int protect = 0;     // Parity to add, in per cent of the .qci.

  // Throws ErrorKind::invalid_argument if the options contradict each other.
  void validate() const;
};

struct EncodeReport {
  SourceInfo source;            // Its format, size, hash and promise.
  std::size_t pages = 0;        // 0 if the source was taken as bytes, unread.
  std::size_t coded_pages = 0;  // The others travel as bytes.
  bool stored = false;          // The source was stored whole.
  std::vector<std::string> notices;
  std::vector<std::string> warnings;            // What `pels_only` has given up.
  std::optional<std::uint32_t> document_pages;  // See ImageFile.
};

// Each of these writes a whole .qci to `output`, which starts empty.

// Encodes an image file or, with `all` or the model `bytes`, any file.
EncodeReport encode_file(const ByteSource& source, ByteStore& output, const EncodeOptions& options,
                         Workers& workers);

// Encodes pages that come from no file.
EncodeReport encode_pages(const PageSource& pages, ByteStore& output, const EncodeOptions& options,
                          Workers& workers);

}  // namespace qcodec
