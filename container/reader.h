#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "container/byte_stream.h"
#include "container/format_version.h"
#include "container/options.h"
#include "container/page.h"
#include "container/repair/protection.h"
#include "container/section.h"
#include "container/source_info.h"
#include "container/streams/stream_table.h"
#include "container/workers.h"
#include "models/cost_map.h"
#include "models/raster/changes.h"

namespace qcodec {

// Whether bytes start with the signature of a .qci.
bool has_qci_signature(ByteView start);

struct PlaneSummary {
  ModelId model = ModelId::uniform;
  CoderId coder = CoderId::none;
  bool matching = false;  // Whether glyph matching was on.
  int levels = 0;         // How many sample values the model saw.
  int stripes = 0;
  std::size_t follows = 0;  // How far back the page before it in its group lies, if there is one.
};

struct PageSummary {
  PageInfo info;
  std::vector<PlaneSummary> planes;
  std::uint64_t coded_bytes = 0;
};

// For each of a file's pages, the first page of its group, unless it is independent.
std::vector<std::optional<std::size_t>> groups_of(const std::vector<PageSummary>& pages);

// Reads a .qci through its index, touching only what is asked for and checking all that it
// touches. Pages count from 0. Every method may be called from several threads at once.
class Reader {
 public:
  // Salvaging gives a `rest` and `streams` of its own, in place of the file's.
  explicit Reader(const ByteSource& file, const DecodingOptions& options = {},
                  const ByteSource* rest = nullptr, const StreamTable* streams = nullptr);
  ~Reader();

  const Limits& limits() const;
  const SourceInfo& source() const;
  std::optional<QciKind> stated_kind() const;
  std::size_t page_count() const;
  const std::optional<Protection>& protection() const;

  // Throws if the coded pages together have more pels than the limit. Decoding calls it first.
  void check_pels() const;

  PageSummary summary(std::size_t page) const;

  // Also decodes the pages before it in its group, unless that was done lately.
  Page decode_page(std::size_t page, Workers& workers) const;
  Bytes recipe(std::size_t page) const;

  // The stripes of a page that is one bilevel plane, whose model takes changes, with no pels
  // painted. Nothing for any other page, or if its changes could exceed the limits.
  std::vector<ChangeRows> decode_changes(std::size_t page, Workers& workers) const;

  // The rest of the source. Pieces are unpacked as they are read and the latest few are kept, so
  // reading is quick in order.
  const ByteSource& rest() const;

  const StreamTable& streams() const;

  // The source, if it was stored whole, or else null. The first call checks its checksum.
  const ByteSource* stored_source() const;

  // In the order of the file, from which `read_payload` takes them.
  std::vector<Section> tail_sections(SectionType type) const;
  const ByteSource& file() const;

  // Checks the checksum over every byte of the file, without decoding.
  void check_sections() const;

  // Codes a page again, without any alpha, adding up where its bits go.
  CostMap measure_page(std::size_t page, int cell_size, Workers& workers) const;

 private:
  struct Contents;
  std::unique_ptr<Contents> contents_;
  const ByteSource* salvaged_rest_;
  const StreamTable* salvaged_streams_;
};

}  // namespace qcodec
