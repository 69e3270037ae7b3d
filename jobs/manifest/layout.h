#pragma once

// Where things lie in an archive. docs/format/manifest.md specifies it.

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "jobs/manifest/entry.h"

namespace qcodec::layout {

// From the archive's top.
inline constexpr std::string_view kOwnFolder = ".qcodec";
inline constexpr std::string_view kManifest = ".qcodec/manifest";
inline constexpr std::string_view kSpare = ".qcodec/manifest.copy";
inline constexpr std::string_view kDamagedManifest = ".qcodec/manifest.damaged";
inline constexpr std::string_view kJournal = ".qcodec/journal";
inline constexpr std::string_view kLock = ".qcodec/lock";
inline constexpr std::string_view kVersions = ".qcodec/versions";
inline constexpr std::string_view kUnreadable = ".qcodec/unreadable";
inline constexpr std::string_view kSourcesOwnFolder = ".qcodec/source";  // For a source's .qcodec.

// Walking a tree takes stack for each level.
inline constexpr std::size_t kDeepest = 2048;

// Whether it is one part of a path, and leads neither up nor nowhere.
bool is_plain_name(std::string_view name);

// Whether it is made of such parts alone.
bool is_plain_path(std::string_view path);

// "NAME.qci" or, if that would be too long, "NA.qci-long/ME.qci".
std::string record_name(std::string_view name);

// "NAME" for "NAME.qci", in any letter case.
std::optional<std::string_view> without_qci(std::string_view name);

// Whether a folder is named like the first half of a long record_name.
bool is_first_half(std::string_view folder);

// The source's name, if the two are the halves of a long record_name.
std::optional<std::string> long_name(std::string_view folder, std::string_view file);

// For a source's path, all from the archive's top.
std::string folder_path(std::string_view path);
std::string record_path(std::string_view path);
std::string earlier_path(const Entry& entry);

// Where a new record waits to take the place of `record`.
std::string staging_path(std::string_view record);

// Whether the folder has a manifest, or has had one.
bool is_archive(const std::string& folder);

}  // namespace qcodec::layout
