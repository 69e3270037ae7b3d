// A file system for the tests that is like FAT: it ignores letter case, and has no hard links,
// nameless files or extended attributes, and no way to rename only if the name is free.
//
// test_volume FOLDER MOUNT_POINT keeps its files in FOLDER.

#include <fcntl.h>
#include <fuse.h>
#include <strings.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <string>

namespace {

namespace fs = std::filesystem;

fs::path backing;

fs::path resolved(const char* path) {
  fs::path found = backing;
  for (fs::path part : fs::path(path).relative_path()) {
    std::error_code ignored;
    for (const auto& entry : fs::directory_iterator(found, ignored)) {
      if (strcasecmp(entry.path().filename().c_str(), part.c_str()) == 0)
        part = entry.path().filename();
    }
    found /= part;
  }
  return found;
}

int outcome(long result) { return result < 0 ? -errno : static_cast<int>(result); }

int open_file(const char* path, mode_t mode, fuse_file_info* file) {
  const int descriptor = open(resolved(path).c_str(), file->flags, mode);
  file->fh = descriptor;
  return descriptor < 0 ? -errno : 0;
}

fuse_operations operations() {
  using Name = const char*;
  using File = fuse_file_info*;
  fuse_operations table{};
  table.init = [](fuse_conn_info*, fuse_config* config) -> void* {
    config->use_ino = 1;
    config->entry_timeout = config->attr_timeout = 0;
    return nullptr;
  };
  table.getattr = [](Name path, struct stat* status, File) {
    return outcome(lstat(resolved(path).c_str(), status));
  };
  table.readdir = [](Name path, void* buffer, fuse_fill_dir_t fill, off_t, File,
                     fuse_readdir_flags) {
    for (const auto& entry : fs::directory_iterator(resolved(path))) {
      fill(buffer, entry.path().filename().c_str(), nullptr, 0, {});
    }
    return 0;
  };
  table.mkdir = [](Name path, mode_t mode) { return outcome(mkdir(resolved(path).c_str(), mode)); };
  table.rmdir = [](Name path) { return outcome(rmdir(resolved(path).c_str())); };
  table.unlink = [](Name path) { return outcome(unlink(resolved(path).c_str())); };
  table.rename = [](Name from, Name to, unsigned flags) {
    return flags != 0 ? -EINVAL : outcome(rename(resolved(from).c_str(), resolved(to).c_str()));
  };
  table.create = open_file;
  table.open = [](Name path, File file) { return open_file(path, 0, file); };
  table.release = [](Name, File file) { return outcome(close(file->fh)); };
  table.truncate = [](Name path, off_t size, File) {
    return outcome(truncate(resolved(path).c_str(), size));
  };
  table.read = [](Name, char* bytes, size_t size, off_t offset, File file) {
    return outcome(pread(file->fh, bytes, size, offset));
  };
  table.write = [](Name, const char* bytes, size_t size, off_t offset, File file) {
    return outcome(pwrite(file->fh, bytes, size, offset));
  };
  return table;
}

}  // namespace

int main(int count, char** arguments) {
  if (count != 3) return 2;
  backing = fs::absolute(arguments[1]);
  std::string in_foreground = "-f";
  std::string on_one_thread = "-s";
  char* words[] = {arguments[0], in_foreground.data(), on_one_thread.data(), arguments[2]};
  const fuse_operations table = operations();
  return fuse_main(4, words, &table, nullptr);
}
