#pragma once

// The lines of a manifest and of its journal, as docs/format/manifest.md specifies them.

#include <cstdint>
#include <string>
#include <string_view>
#include <variant>

#include "jobs/manifest/entry.h"

namespace qcodec {

inline constexpr std::uint32_t kManifestVersion = 1;

enum class Role {
  current,
  earlier,  // A version that has been replaced or removed, and is kept.
  coming,   // It is current if its record has arrived. From here on, only in a journal.
  removed,  // Nothing is current at the path.
  purged,   // That earlier version is gone.
};

struct ManifestChange {
  Role role;
  EntryPtr entry;
};

struct ManifestStart {
  std::uint32_t version = kManifestVersion;
};

struct ManifestEnd {
  Sha256 sha256;  // Of all that comes before.
};

using ManifestLine = std::variant<ManifestStart, ArchiveCoding, ManifestChange, ManifestEnd>;

// With its checksum and its newline.
std::string to_text(const ManifestLine& line);

// From a line without its newline. Throws ErrorKind::damaged.
ManifestLine parse_line(std::string_view text);

// For `sha256sum -c`, to which all other lines are comments. Empty unless the bytes come back.
std::string sum_line(const Entry& entry);

}  // namespace qcodec
