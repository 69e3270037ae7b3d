#include "imageio/os/access.h"

#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>

#if defined(__linux__)
#include <sys/xattr.h>
#endif

#include "imageio/os/posix.h"

namespace qcodec {

namespace {

#if defined(__linux__)

bool has_no_acl(int error) { return error == ENODATA || error == ENOTSUP; }

// False if there is one that cannot be read.
bool read_acl(int descriptor, Bytes& acl) {
  const ssize_t size = fgetxattr(descriptor, kAclAttribute, nullptr, 0);
  if (size < 0) return has_no_acl(errno);
  acl.resize(size);
  return fgetxattr(descriptor, kAclAttribute, acl.data(), acl.size()) == size;
}

bool replace_acl(int descriptor, const Bytes& acl) {
  if (acl.empty()) return fremovexattr(descriptor, kAclAttribute) == 0 || has_no_acl(errno);
  return fsetxattr(descriptor, kAclAttribute, acl.data(), acl.size(), 0) == 0;
}

#else

bool read_acl(int /*descriptor*/, Bytes& /*acl*/) { return true; }
bool replace_acl(int /*descriptor*/, const Bytes& acl) { return acl.empty(); }

#endif

}  // namespace

Access access_of(const Descriptor& file) {
  const int descriptor = file.number();
  struct stat status {};
  const bool examined = fstat(descriptor, &status) == 0;
  const mode_t owners = S_ISDIR(status.st_mode) ? S_IRWXU : S_IRUSR | S_IWUSR;
  const mode_t kept = S_ISDIR(status.st_mode) ? 0777 : 0666;
  Access access{(status.st_mode & kept) | owners, status.st_gid};
  if (!examined || !read_acl(descriptor, access.acl)) return {owners, status.st_gid};
  return access;
}

void restrict_access(const Descriptor& file, const Access& original, std::uint32_t granted) {
  if (!original.group) return;
  const int descriptor = file.number();
  const bool same_group = fchown(descriptor, -1, *original.group) == 0;
  mode_t allowed = original.permissions;
  if (!same_group) allowed = S_IRWXU | common_to_group_and_others(allowed);

  // An ACL may shut out people whom the permissions alone would let in. It counts only with its
  // group, and Linux ignores it if the group's bits are all clear.
  const bool needs_acl = !original.acl.empty();
  const bool acl_can_hold = same_group && (granted & S_IRWXG) != 0;
  if ((needs_acl && !acl_can_hold) || !replace_acl(descriptor, original.acl)) allowed = S_IRWXU;

  // This fails only on file systems that keep no permissions.
  fchmod(descriptor, granted & (allowed | S_ISGID));
}

Access access_of(const std::string& path) {
  return access_of(posix::open_path(path, O_RDONLY | O_NONBLOCK));
}

void restrict_access(const std::string& path, const Access& original) {
  const Descriptor file = posix::open_path(path, O_RDONLY | O_NONBLOCK | O_NOFOLLOW);
  if (file.is_open()) restrict_access(file, original, posix::status_of(file).mode);
}

// A file system that keeps no permissions may refuse, but then it guards the records no better.
void restrict_folder(const std::string& folder, std::uint32_t allowed) {
  const Descriptor file = posix::open_path(folder, O_RDONLY | O_DIRECTORY | O_NOFOLLOW);
  if (!file.is_open()) posix::throw_failure_to("open " + folder);
  const FileStatus status = posix::status_of(file);
  if (fchmod(file.number(), status.mode & (allowed | S_ISGID)) != 0 && errno == EPERM &&
      status.owner != geteuid()) {
    posix::throw_failure_to("make " + folder + " as private as its records");
  }
}

}  // namespace qcodec
