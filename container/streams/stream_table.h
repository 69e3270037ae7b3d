#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "container/options.h"
#include "container/section.h"
#include "container/streams/stream.h"

namespace qcodec {

struct StreamSummary {
  std::size_t number = 0;
  StreamInfo info;
  std::uint64_t coded_bytes = 0;
};

// The streams of a file, or what is left of them. Once it is filled, it may be read from several
// threads at once.
class StreamTable {
 public:
  StreamTable(const ByteSource& file, const DecodingOptions& options)
      : file_(file), options_(options) {}

  const DecodingOptions& options() const { return options_; }

  static bool takes(const Section& section) {
    return section.type == SectionType::stream || section.type == SectionType::stream_part;
  }

  // Throws if it is a header, and damaged. A part is checked when it is read.
  void add(const Section& section);

  // Throws unless every stream has its header and exactly its parts.
  void check_whole() const;

  // Those whose header is there, by number.
  std::vector<StreamSummary> list() const;

  // Each throws if what it needs is damaged or missing.
  Bytes description(std::size_t stream) const;
  Bytes part(std::size_t stream, std::size_t number) const;

 private:
  struct Entry {
    std::optional<Section> header;
    StreamInfo info;
    std::map<std::size_t, Section> parts;
    std::uint64_t coded_bytes = 0;
  };

  const Entry& entry(std::size_t stream) const;
  Bytes unpack_description(std::size_t stream, bool may_lean) const;

  const ByteSource& file_;
  DecodingOptions options_;
  std::map<std::size_t, Entry> entries_;
};

}  // namespace qcodec
