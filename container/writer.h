#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "container/byte_stream.h"
#include "container/index.h"
#include "container/options.h"
#include "container/page.h"
#include "container/source_info.h"
#include "container/workers.h"

namespace qcodec {

// The rest of a source is cut into pieces of at most this size.
inline constexpr std::size_t kMaxRestPiece = 1 << 20;

// A page's sections, ready to be written.
struct CodedPage {
  std::vector<Bytes> sections;
};

// Codes page `number`, counted from 0. `recipe` is for the layer above: whatever it needs to turn
// the pels back into the source's bytes. Pages may be coded on several threads at once.
CodedPage encode_page(std::size_t number, const Page& page, ByteView recipe,
                      const CodingOptions& options, Workers& workers);

// Writes a .qci from front to back: its pages, the rest of the source, then the index.
class Writer {
 public:
  explicit Writer(ByteSink& sink);

  void add_page(const CodedPage& page);

  // Appends bytes that are not pels, packed by the `bytes` model. Calls may be of any size.
  void add_rest(ByteView bytes, Workers& workers, std::optional<CoderId> coder = {});

  // Stores a whole source unchanged, in place of pages and rest. The file exceeds it by under 100
  // bytes.
  void add_stored_source(const ByteSource& source);

  void finish(const SourceInfo& source, Workers& workers);

 private:
  void write_tail(ByteView bytes);
  void write_rest_pieces(Workers& workers);

  ByteSink& sink_;
  Index index_;
  Bytes pending_rest_;
  std::optional<CoderId> rest_coder_;
};

}  // namespace qcodec
