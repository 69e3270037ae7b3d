#include "imageio/os/folders.h"

#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <map>

#include "codec/error.h"
#include "imageio/os/access.h"
#include "imageio/os/names.h"
#include "imageio/os/posix.h"

namespace qcodec {

namespace {

template <typename Make>
void put_link(const std::string& path, Make make) {
  const Descriptor folder = posix::reach_folder(std::string(parent_of(path)));
  const std::string draft = posix::draft_name();
  if (!folder.is_open() || make(folder.number(), draft.c_str()) != 0) {
    posix::throw_failure_to("make the link");
  }
  const int result =
      renameat(folder.number(), draft.c_str(), folder.number(), std::string(leaf_of(path)).c_str());
  const int code = errno;
  unlinkat(folder.number(), draft.c_str(), 0);  // Renaming leaves it if both are the same file.
  errno = code;
  if (result != 0) posix::throw_failure_to("make the link");
}

// The names that some volume could confuse with another. Beyond ASCII, only the volume can tell.
std::vector<std::size_t> suspects_among(const std::vector<std::string_view>& names) {
  std::vector<std::pair<std::size_t, std::size_t>> hashes;
  for (std::size_t i = 0; i < names.size(); ++i) {
    std::string plain(names[i].substr(0, names[i].find_last_not_of(". ") + 1));
    for (char& letter : plain) {
      if (letter >= 'A' && letter <= 'Z') letter += 'a' - 'A';
    }
    const bool is_ascii = std::ranges::none_of(plain, [](char letter) { return letter & 0x80; });
    hashes.emplace_back(is_ascii ? std::hash<std::string>()(plain) : 0, i);
  }
  std::sort(hashes.begin(), hashes.end());
  std::vector<std::size_t> suspects;
  for (std::size_t i = 0; i < hashes.size(); ++i) {
    if ((i > 0 && hashes[i - 1].first == hashes[i].first) ||
        (i + 1 < hashes.size() && hashes[i + 1].first == hashes[i].first)) {
      suspects.push_back(hashes[i].second);
    }
  }
  std::sort(suspects.begin(), suspects.end());
  return suspects;
}

bool confuses_names(const std::string& folder) {
  const std::string start = joined(folder, posix::draft_name());
  const std::string probe = start + "a\xC3\xA9";
  if (!posix::open_path(probe, O_CREAT | O_EXCL | O_WRONLY, S_IRUSR).is_open()) return false;
  const bool confuses =
      is_taken(start + "A\xC3\xA9") || is_taken(start + "ae\xCC\x81") || is_taken(probe + ".");
  remove_file(probe);
  return confuses;
}

}  // namespace

bool make_folder_like(const std::string& original, const std::string& folder) {
  const Access access = access_of(posix::open_path(original, O_RDONLY | O_DIRECTORY));
  const posix::Place place(folder);
  if (mkdirat(place.folder(), place.name(), access.permissions | S_IRWXU) != 0) {
    if (errno == EEXIST) return false;
    posix::throw_failure_to("make the folder " + folder);
  }
  const Descriptor made = posix::open_path(folder, O_RDONLY | O_DIRECTORY | O_NOFOLLOW);
  if (!made.is_open()) return true;
  restrict_access(made, access, posix::status_of(made).mode | S_IRWXU);
  posix::sync_folder(made.number(), "..");
  return true;
}

void make_folders(const std::string& folder) {
  if (status_of(folder).is_folder()) return;
  const std::string parent(parent_of(folder));
  if (parent != folder) make_folders(parent);
  const posix::Place place(folder);
  if (mkdirat(place.folder(), place.name(), 0777) == 0) return sync_folder(parent);
  if (errno == EEXIST && status_of(folder).is_folder()) return;
  posix::throw_failure_to("make the folder " + folder);
}

void sync_folder(const std::string& folder) {
  const posix::Place place(folder);
  posix::sync_folder(place.folder(), place.name());
}

void sync_volume([[maybe_unused]] const std::string& folder) {
#ifdef __linux__
  const Descriptor start = posix::open_path(folder, O_RDONLY | O_DIRECTORY);
  if (!start.is_open() || syncfs(start.number()) != 0) posix::throw_failure_to("sync the disk");
#else
  sync();
#endif
}

void set_folder_modified(const std::string& folder, Timestamp time) {
  posix::set_modified(posix::open_path(folder, O_RDONLY | O_DIRECTORY).number(), time);
}

bool remove_empty_folder(const std::string& folder) {
  const posix::Place place(folder);
  return unlinkat(place.folder(), place.name(), AT_REMOVEDIR) == 0;
}

void remove_file(const std::string& path) {
  const posix::Place place(path);
  if (unlinkat(place.folder(), place.name(), 0) != 0 && errno != ENOENT && errno != ENOTDIR) {
    posix::throw_failure_to("remove " + path);
  }
}

void rename_file(const std::string& path, const std::string& new_path) {
  const posix::Place from(path);
  const posix::Place to(new_path);
  if (renameat(from.folder(), from.name(), to.folder(), to.name()) != 0) {
    posix::throw_failure_to("name " + new_path);
  }
}

bool add_hard_link(const std::string& path, const std::string& new_path) {
  const posix::Place from(path);
  const posix::Place to(new_path);
  return linkat(from.folder(), from.name(), to.folder(), to.name(), 0) == 0;
}

void put_hard_link(const std::string& existing, const std::string& path) {
  const posix::Place from(existing);
  put_link(path, [&](int folder, const char* name) {
    return linkat(from.folder(), from.name(), folder, name, 0);
  });
}

void put_symbolic_link(const std::string& target, const std::string& path) {
  put_link(path,
           [&](int folder, const char* name) { return symlinkat(target.c_str(), folder, name); });
}

// The suspects are tried in a folder of their own, each as a file whose length is its index.
std::vector<std::pair<std::size_t, std::size_t>> clashing_names(
    const std::string& folder, const std::vector<std::string_view>& names) {
  std::vector<std::pair<std::size_t, std::size_t>> clashes;
  const std::vector<std::size_t> suspects = suspects_among(names);
  if (suspects.empty() || !confuses_names(folder)) return clashes;
  const std::string trial = joined(folder, posix::draft_name());
  make_folder_like(folder, trial);  // NOLINT(readability-suspicious-call-argument)
  for (std::size_t i = 0; i < suspects.size(); ++i) {
    const std::string path = joined(trial, names[suspects[i]]);
    const Descriptor file = posix::open_path(path, O_CREAT | O_EXCL | O_WRONLY, S_IRUSR | S_IWUSR);
    if (file.is_open()) {
      if (ftruncate(file.number(), static_cast<off_t>(i)) != 0) break;
    } else if (errno == EEXIST) {
      clashes.emplace_back(suspects[i], suspects.at(status_of(path).size));
    }
  }
  for (const std::string& name : names_in(trial)) remove_file(joined(trial, name));
  remove_empty_folder(trial);
  return clashes;
}

}  // namespace qcodec
