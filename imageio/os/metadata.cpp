#include "imageio/os/metadata.h"

#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <optional>

#if defined(__linux__)
#include <sys/xattr.h>
#endif

#include "imageio/os/access.h"
#include "imageio/os/posix.h"

namespace qcodec {

namespace {

constexpr const char* kDefaultAcl = "system.posix_acl_default";

#if defined(__linux__)

// For calls that first tell the size, and then fill a buffer of it.
template <typename Call>
std::optional<std::string> fetch_sized(Call call) {
  for (;;) {
    const ssize_t size = call(nullptr, 0);
    if (size < 0) return std::nullopt;
    std::string text(size, '\0');
    const ssize_t count = size == 0 ? 0 : call(text.data(), text.size());
    if (count >= 0) return text.substr(0, count);
    if (errno != ERANGE) return std::nullopt;
  }
}

std::optional<std::string> attribute_names(int file) {
  return fetch_sized([&](char* text, std::size_t size) { return flistxattr(file, text, size); });
}

std::optional<std::string> get_attribute(int file, const char* name) {
  return fetch_sized(
      [&](char* text, std::size_t size) { return fgetxattr(file, name, text, size); });
}

bool put_attribute(int file, const char* name, const std::string& value) {
  return fsetxattr(file, name, value.data(), value.size(), 0) == 0;
}

void drop_attribute(int file, const char* name) { fremovexattr(file, name); }

#else

std::optional<std::string> attribute_names(int /*file*/) { return ""; }
std::optional<std::string> get_attribute(int /*file*/, const char* /*name*/) { return {}; }
void drop_attribute(int /*file*/, const char* /*name*/) {}

bool put_attribute(int /*file*/, const char* /*name*/, const std::string& /*value*/) {
  errno = ENOTSUP;
  return false;
}

#endif

Metadata plain_metadata(const FileStatus& status) {
  return {status.mode, status.owner, status.group, status.modified};
}

std::string_view acl_of(const Metadata& metadata) {
  for (const auto& [name, value] : metadata.attributes) {
    if (name == kAclAttribute) return value;
  }
  return {};
}

bool lends_rights(std::string_view attribute) {
  return attribute.starts_with("security.") || attribute.starts_with("trusted.");
}

// Tries the group alone if the owner cannot be set. `change(owner, group)` is a kind of chown.
template <typename Change>
void set_owners(const FileStatus& now, const Metadata& wanted, Change change,
                Shortfalls& shortfalls) {
  if (now.owner != wanted.owner && change(wanted.owner, -1) != 0) {
    shortfalls.push_back(posix::failure_to("give it the owner " + std::to_string(wanted.owner)));
  }
  if (now.group != wanted.group && change(-1, wanted.group) != 0) {
    shortfalls.push_back(posix::failure_to("give it the group " + std::to_string(wanted.group)));
  }
}

// False if the file needs an ACL and has not got it. An ACL counts only with its group.
bool set_attributes(int file, const Metadata& metadata, Privileges privileges, bool has_its_group,
                    Shortfalls& shortfalls) {
  drop_attribute(file, kAclAttribute);  // Both may have been handed down by the folder.
  drop_attribute(file, kDefaultAcl);
  const std::string* acl = nullptr;
  for (const auto& [name, value] : metadata.attributes) {
    if (name == kAclAttribute) {
      acl = &value;  // It comes last, since it may take away the right to set the others.
    } else if (get_attribute(file, name.c_str()) == value) {
      continue;
    } else if (lends_rights(name) && privileges == Privileges::withhold) {
      shortfalls.push_back("the attribute " + name + " returns only with `setuid`");
    } else if (!put_attribute(file, name.c_str(), value)) {
      shortfalls.push_back(posix::failure_to("give it the attribute " + name));
    }
  }
  if (!acl || (has_its_group && put_attribute(file, kAclAttribute, *acl))) return true;
  shortfalls.emplace_back("cannot give it its ACL, so only its owner may use it");
  return false;
}

std::string in_octal(std::uint32_t mode) {
  std::string digits;
  for (int shift = 9; shift >= 0; shift -= 3)
    digits += static_cast<char>('0' + (mode >> shift & 7));
  return digits;
}

}  // namespace

bool Metadata::has_acl() const { return !acl_of(*this).empty(); }

bool Metadata::has_access_of(const Metadata& other) const {
  return mode == other.mode && group == other.group && acl_of(*this) == acl_of(other);
}

Metadata metadata_of(const Descriptor& file, Shortfalls& shortfalls) {
  Metadata metadata = plain_metadata(posix::status_of(file));
  const std::optional<std::string> names = attribute_names(file.number());
  if (!names) {
    if (errno != ENOTSUP) shortfalls.push_back(posix::failure_to("list its extended attributes"));
    return metadata;
  }
  for (std::size_t start = 0; start < names->size();) {
    const std::string name = names->c_str() + start;
    start += name.size() + 1;
    if (auto value = get_attribute(file.number(), name.c_str())) {
      metadata.attributes.emplace_back(name, std::move(*value));
    } else {
      shortfalls.push_back(posix::failure_to("read its attribute " + name));
    }
  }
  std::sort(metadata.attributes.begin(), metadata.attributes.end());
  return metadata;
}

// A change of owner clears capabilities and set-user-ID bits, so it comes first.
Shortfalls set_metadata(const Descriptor& file, const Metadata& metadata, Privileges privileges) {
  Shortfalls shortfalls;
  const int number = file.number();
  const auto change = [&](uid_t owner, gid_t group) { return fchown(number, owner, group); };
  set_owners(posix::status_of(file), metadata, change, shortfalls);
  const FileStatus now = posix::status_of(file);
  const bool has_its_group = now.group == metadata.group;

  std::uint32_t mode = metadata.mode;
  if (!now.is_folder() && privileges == Privileges::withhold && (mode & (S_ISUID | S_ISGID)) != 0) {
    shortfalls.emplace_back("set-user-ID and set-group-ID bits return only with `setuid`");
    mode &= ~(S_ISUID | S_ISGID);
  }
  if (now.owner != metadata.owner) mode &= ~S_ISUID;
  if (!has_its_group) mode &= S_ISUID | S_ISVTX | S_IRWXU | common_to_group_and_others(mode);
  if (!set_attributes(number, metadata, privileges, has_its_group, shortfalls)) mode &= S_IRWXU;

  fchmod(number, mode);  // Some file systems ignore this and report success.
  if (posix::status_of(file).mode != mode) {
    shortfalls.push_back("cannot give it the mode " + in_octal(mode));
  }
  if (!posix::set_modified(number, metadata.modified)) {
    shortfalls.push_back(posix::failure_to("give it its time"));
  }
  return shortfalls;
}

Metadata folder_metadata(const std::string& folder, Shortfalls& shortfalls) {
  const Descriptor file = posix::open_path(folder, O_RDONLY | O_DIRECTORY);
  if (!file.is_open()) posix::throw_failure_to("read the folder");
  return metadata_of(file, shortfalls);
}

Metadata link_metadata(const std::string& link) {
  const FileStatus status = own_status_of(link);
  if (!status.exists()) posix::throw_failure_to("examine the link");
  return plain_metadata(status);
}

Shortfalls set_folder_metadata(const std::string& folder, const Metadata& metadata,
                               Privileges privileges) {
  const Descriptor file = posix::open_path(folder, O_RDONLY | O_DIRECTORY | O_NOFOLLOW);
  if (!file.is_open()) posix::throw_failure_to("open the folder");
  return set_metadata(file, metadata, privileges);
}

Shortfalls set_link_metadata(const std::string& link, const Metadata& metadata) {
  Shortfalls shortfalls;
  const posix::Place place(link);
  const auto change = [&](uid_t owner, gid_t group) {
    return fchownat(place.folder(), place.name(), owner, group, AT_SYMLINK_NOFOLLOW);
  };
  set_owners(own_status_of(link), metadata, change, shortfalls);
  if (!posix::set_link_modified(place, metadata.modified)) {
    shortfalls.push_back(posix::failure_to("give it its time"));
  }
  return shortfalls;
}

}  // namespace qcodec
