#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "container/byte_stream.h"
#include "container/format_version.h"
#include "container/index.h"
#include "container/options.h"
#include "container/packed_bytes.h"
#include "container/page.h"
#include "container/section.h"
#include "container/source_info.h"
#include "container/workers.h"
#include "models/raster/changes.h"

namespace qcodec {

class GroupEncoder;

// A page's sections, ready to be written.
struct CodedPage {
  std::vector<Bytes> sections;
  FormatVersion version = FormatVersion::release1;  // The first that has all that they use.
};

// Codes page `number`, counted from 0. `recipe` is for the layer above: whatever it needs to turn
// the pels back into the source's bytes. Pages may be coded on several threads at once.
// With a `group`, the page learns from those coded with it before, which must all be written.
CodedPage encode_page(std::size_t number, const Page& page, ByteView recipe,
                      const CodingOptions& options, Workers& workers,
                      GroupEncoder* group = nullptr);

// The same bytes, from the changes of a page that has one bilevel plane. Not for `best`.
CodedPage encode_page(std::size_t number, const PageInfo& info, ChangeView plane, ByteView recipe,
                      const CodingOptions& options, Workers& workers);

// Writes a .qci to an empty output: its pages, the rest of the source, then the index.
class Writer {
 public:
  explicit Writer(ByteStore& output);

  void add_page(const CodedPage& page);

  // Appends bytes that are not pels. Calls may be of any size.
  void add_rest(ByteView bytes, Workers& workers, const Packing& packing = {});

  // Stores a whole source unchanged, in place of pages and rest. The file exceeds it by under 100
  // bytes.
  void add_stored_source(const ByteSource& source);

  // Appends a whole section of another type than those above. They all came with release 3.
  void add_tail_section(ByteView section);

  // For what the layer above has put in recipes or the rest.
  void require_version(FormatVersion version) {
    index_.version = std::max(index_.version, version);
  }

  // Says that the rest is the whole source, whatever pages there are.
  void mark_rest_as_whole() { kind_ = QciKind::packed; }

  void finish(const SourceInfo& source, Workers& workers);

 private:
  void write_tail(ByteView bytes);
  void write_rest_pieces(Workers& workers);

  ByteStore& output_;
  Index index_;
  QciKind kind_ = QciKind::parts;
  Bytes pending_rest_;
  Packing packing_;
};

// Codes pages that have no recipes, in groups if the options ask for them.
void write_pages(const std::vector<Page>& pages, const CodingOptions& options, Writer& writer,
                 Workers& workers);

}  // namespace qcodec
