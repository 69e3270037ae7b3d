#pragma once

#include <cstddef>
#include <functional>
#include <memory>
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
  bool exact = false;  // Promise the same file, whatever it costs.
  bool verify = true;  // Restore what was written and compare it with the source.

  // Makes room for the trial restoration of a large source that returns as the same image, such as
  // a temporary file. Without it, the trial is held in memory.
  std::function<std::unique_ptr<ByteStore>()> make_scratch;
};

struct EncodeReport {
  SourceInfo source;            // Its format, size, hash and promise.
  std::size_t pages = 0;        // 0 if the source was taken as bytes, unread.
  std::size_t coded_pages = 0;  // The others travel as bytes.
  bool stored = false;          // The source was stored whole.
  std::vector<std::string> notices;
};

// Each of these writes a whole .qci to `output`, which starts empty.

// Encodes an image file or, with the model `bytes`, any file.
EncodeReport encode_file(const ByteSource& source, ByteStore& output, const EncodeOptions& options,
                         Workers& workers);

// Encodes pages that come from no file.
EncodeReport encode_pages(const PageSource& pages, ByteStore& output, const EncodeOptions& options,
                          Workers& workers);

}  // namespace qcodec
