#pragma once

// What a manifest knows of one file, folder or link.

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "container/byte_stream.h"
#include "container/source_info.h"
#include "imageio/os/metadata.h"

namespace qcodec {

// The source that a record, which is a .qci in an archive, holds.
struct Content {
  // What the record looked like from outside when it was last found to hold this.
  struct Stamp {
    std::uint64_t size = 0;
    Timestamp modified;

    static Stamp of(const FileStatus& record) { return {record.size, record.modified}; }
    bool operator==(const Stamp&) const = default;
  };

  Sha256 sha256{};
  std::uint64_t size = 0;
  std::string format{};
  Promise promise = Promise::same_file;
  bool stored = false;
  std::uint32_t pages = 0;
  Stamp stamp{};  // If its size is 0, only the record's index was read, and `pages` is not known.

  static Content of(const SourceInfo& source);

  // Whether this gives back all that `other` does.
  bool covers(const Content& other) const {
    return sha256 == other.sha256 && size == other.size &&
           (promise == Promise::same_file || promise == other.promise);
  }

  bool operator==(const Content&) const = default;
};

// By its index alone. Nothing if that is damaged or too new. Throws if the file cannot be read.
std::optional<Content> content_of(const ByteSource& record);
std::optional<Content> content_of(const std::string& record);

struct Entry {
  enum class Kind : std::uint8_t { file, folder, link };

  Kind kind = Kind::file;
  std::string path{};                // Of the source, from the archive's top, which itself has "".
  bool is_archive = false;           // A folder that has a manifest of its own.
  std::uint32_t version = 1;         // Later ones at the same path have higher numbers.
  std::optional<Content> content{};  // Of a file, and of the file that a link led to.
  std::optional<Metadata> metadata{};  // Nothing if the record was found without its source.
  std::string target{};                // Of a link.
  std::string hard_link{};             // The same for all names of one file. Empty if it has one.

  bool is_folder() const { return kind == Kind::folder; }
  bool operator==(const Entry&) const = default;
};

using EntryPtr = std::shared_ptr<const Entry>;

// How an update codes, unless it is told otherwise.
struct ArchiveCoding {
  bool best = false;
  bool matching = true;
  std::uint16_t group = 16;
  std::uint8_t protect = 0;

  bool operator==(const ArchiveCoding&) const = default;
};

}  // namespace qcodec
