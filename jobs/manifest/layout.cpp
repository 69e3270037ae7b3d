#include "jobs/manifest/layout.h"

#include <algorithm>
#include <array>

#include "imageio/base/printable.h"
#include "imageio/base/sha256.h"
#include "imageio/os/file.h"
#include "imageio/os/names.h"

namespace qcodec::layout {

namespace {

constexpr std::string_view kExtension = ".qci";
constexpr std::string_view kHalfMark = ".qci-long";
constexpr std::size_t kHalf = 200;
constexpr std::size_t kLongestCharacter = 4;

}  // namespace

bool is_plain_name(std::string_view name) {
  return !name.empty() && name != "." && name != ".." &&
         std::ranges::none_of(name, [](char letter) { return letter == '/' || letter == '\0'; });
}

bool is_plain_path(std::string_view path) {
  for (std::size_t depth = 0; depth <= kDeepest; ++depth) {
    const std::size_t slash = path.find('/');
    if (!is_plain_name(path.substr(0, slash))) return false;
    if (slash == std::string_view::npos) return true;
    path.remove_prefix(slash + 1);
  }
  return false;
}

std::string record_name(std::string_view name) {
  if (name.size() + kExtension.size() <= kLongestName) return std::string(name).append(kExtension);
  std::size_t half = kHalf;
  while (half > kHalf - kLongestCharacter + 1 && (name[half] & 0xC0) == 0x80) --half;
  std::string path(name.substr(0, half));
  return path.append(kHalfMark).append("/").append(name.substr(half)).append(kExtension);
}

std::optional<std::string_view> without_qci(std::string_view name) {
  if (name.size() <= kExtension.size()) return std::nullopt;
  const std::string_view stem = name.substr(0, name.size() - kExtension.size());
  const auto agrees = [](char found, char lower) {
    return found == lower || (lower != '.' && found == lower - 'a' + 'A');
  };
  if (!std::ranges::equal(name.substr(stem.size()), kExtension, agrees)) return std::nullopt;
  return stem;
}

bool is_first_half(std::string_view folder) {
  return folder.ends_with(kHalfMark) &&
         folder.size() > kHalf - kLongestCharacter + kHalfMark.size();
}

std::optional<std::string> long_name(std::string_view folder, std::string_view file) {
  const auto rest = without_qci(file);
  if (!is_first_half(folder) || !rest) return std::nullopt;
  std::string name = std::string(folder.substr(0, folder.size() - kHalfMark.size())).append(*rest);
  if (name.size() > kLongestName || record_name(name) != joined(folder, file)) return std::nullopt;
  return name;
}

std::string folder_path(std::string_view path) {
  if (!is_within(path, kOwnFolder)) return std::string(path);
  return std::string(kSourcesOwnFolder).append(path.substr(kOwnFolder.size()));
}

std::string record_path(std::string_view path) {
  return joined(folder_path(parent_of(path)), record_name(leaf_of(path)));
}

std::string earlier_path(const Entry& entry) {
  return joined(joined(kVersions, std::to_string(entry.version)), record_path(entry.path));
}

std::string staging_path(std::string_view record) {
  const std::string_view name = leaf_of(record);
  const Sha256 hash =
      sha256(MemorySource({reinterpret_cast<const std::uint8_t*>(name.data()), name.size()}));
  return joined(parent_of(record),
                "." + to_hex(ByteView(hash).first(16)).append(OutputFile::kDraftSuffix));
}

bool is_archive(const std::string& folder) {
  if (!own_status_of(joined(folder, kOwnFolder)).is_folder()) return false;
  if (!status_of(joined(folder, kOwnFolder) + "/.").exists()) return true;  // It is closed to us.
  return std::ranges::any_of(
      std::array{kJournal, kLock, kManifest, kSpare},
      [&](std::string_view name) { return own_status_of(joined(folder, name)).is_file(); });
}

}  // namespace qcodec::layout
