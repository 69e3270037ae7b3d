#pragma once

// Paths as plain text, with '/' between their parts. A std::filesystem::path takes itself apart
// whenever it is made, which in a deep tree costs more than the system calls do.

#include <string>
#include <string_view>

namespace qcodec {

// The most bytes in one part of a path, on nearly every file system.
inline constexpr std::size_t kLongestName = 255;

inline bool is_absolute(std::string_view path) { return path.starts_with('/'); }

// Either may be empty.
inline std::string joined(std::string_view folder, std::string_view name) {
  const bool needs_slash = !folder.empty() && !name.empty() && !folder.ends_with('/');
  std::string path;
  path.reserve(folder.size() + needs_slash + name.size());
  path.append(folder).append(needs_slash, '/').append(name);
  return path;
}

// What follows the last '/'.
inline std::string_view leaf_of(std::string_view path) { return path.substr(path.rfind('/') + 1); }

// What comes before that. Empty for a bare name, which every function here takes for ".".
inline std::string_view parent_of(std::string_view path) {
  const std::size_t slash = path.rfind('/');
  if (slash == std::string_view::npos) return {};
  return path.substr(0, slash == 0 ? 1 : slash);
}

// Whether `path` is `folder` or lies below it, by their text alone.
inline bool is_within(std::string_view path, std::string_view folder) {
  return path.starts_with(folder) && (folder.empty() || folder.ends_with('/') ||
                                      path.size() == folder.size() || path[folder.size()] == '/');
}

}  // namespace qcodec
