// The low-level interface lets us number the nodes, so that the kernel never mixes the cached pages
// of two versions of one path.

#include <fcntl.h>
#include <fuse_lowlevel.h>

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <memory>
#include <string>
#include <vector>

#include "codec/compiler.h"
#include "imageio/os/fuse_interface.h"

namespace qcodec::fuse {

namespace {

constexpr double kSecondsCached = 1;

struct Session {
  const Tree& tree;
  const Mount& mount;
};

struct Name {
  std::string text;
  Node node;
  FileKind kind;
};

// libfuse's log takes no context.
const Mount* logging_mount = nullptr;

void pass_complaint_on(fuse_log_level /*level*/, const char* format, va_list arguments) {
  char text[512];
  std::vsnprintf(text, sizeof text, format, arguments);
  const Sink& sink = logging_mount->complaints;
  sink.take(sink.taker, text, std::strlen(text));
}

template <typename Function, typename... Arguments>
bool succeeds(fuse_req_t request, Function Tree::*function, Arguments... arguments) {
  constexpr int kCodes[] = {0, ENOENT, ENODATA, ESTALE, EIO};
  const Tree& tree = static_cast<Session*>(fuse_req_userdata(request))->tree;
  const Result result = (tree.*function)(tree.self, arguments...);
  if (result != Result::done) fuse_reply_err(request, kCodes[static_cast<int>(result)]);
  return result == Result::done;
}

Sink sink_into(std::string& text) {
  return {&text, [](void* taker, const char* bytes, std::size_t size) {
            static_cast<std::string*>(taker)->append(bytes, size);
          }};
}

mode_t type_of(FileKind kind) {
  if (kind == FileKind::folder) return S_IFDIR;
  return kind == FileKind::link ? S_IFLNK : S_IFREG;
}

struct stat stat_of(const Attributes& attributes) {
  const FileStatus& status = attributes.status;
  struct stat result {};
  result.st_ino = attributes.node;
  result.st_mode = type_of(status.kind) | status.mode;
  result.st_nlink = 1;  // For a folder, this tells `find` that its subfolders are not counted.
  result.st_uid = status.owner;
  result.st_gid = status.group;
  result.st_size = static_cast<off_t>(status.size);
  result.st_blocks = static_cast<blkcnt_t>((status.size + 511) / 512);
  result.st_blksize = 1 << 17;
  result.st_mtim = {status.modified.seconds, status.modified.nanoseconds};
  result.st_atim = result.st_ctim = result.st_mtim;
  return result;
}

double seconds_valid(const Attributes& attributes) {
  return attributes.is_size_known ? kSecondsCached : 0;
}

void on_init(void* session, fuse_conn_info* connection) {
  const Mount& mount = static_cast<Session*>(session)->mount;
  if (mount.allow_others) connection->want |= FUSE_CAP_POSIX_ACL;
  mount.on_mounted(mount.caller);
}

void on_lookup(fuse_req_t request, fuse_ino_t folder, const char* name) {
  Attributes found{};
  if (!succeeds(request, &Tree::look_up, folder, name, &found)) return;
  const fuse_entry_param entry{found.node, 0, stat_of(found), seconds_valid(found), kSecondsCached};
  fuse_reply_entry(request, &entry);
}

void on_getattr(fuse_req_t request, fuse_ino_t node, fuse_file_info* /*file*/) {
  Attributes found{};
  if (!succeeds(request, &Tree::examine, node, &found)) return;
  const struct stat status = stat_of(found);
  fuse_reply_attr(request, &status, seconds_valid(found));
}

void on_readlink(fuse_req_t request, fuse_ino_t link) {
  std::string target;
  if (succeeds(request, &Tree::read_link, link, sink_into(target))) {
    fuse_reply_readlink(request, target.c_str());
  }
}

void on_getxattr(fuse_req_t request, fuse_ino_t node, const char* name, std::size_t room) {
  std::string value;
  if (!succeeds(request, &Tree::read_attribute, node, name, sink_into(value))) return;
  if (room == 0) {
    fuse_reply_xattr(request, value.size());
  } else if (room < value.size()) {
    fuse_reply_err(request, ERANGE);
  } else {
    fuse_reply_buf(request, value.data(), value.size());
  }
}

void on_listxattr(fuse_req_t request, fuse_ino_t node, std::size_t room) {
  on_getxattr(request, node, nullptr, room);
}

void close_handle(const Tree& tree, std::uint64_t handle) { tree.close(tree.self, handle); }

void on_open(fuse_req_t request, fuse_ino_t node, fuse_file_info* file) {
  if ((file->flags & O_ACCMODE) != O_RDONLY) {
    fuse_reply_err(request, EROFS);
    return;
  }
  const Tree& tree = static_cast<Session*>(fuse_req_userdata(request))->tree;
  Attributes before{};
  if (!succeeds(request, &Tree::examine, node, &before)) return;
  if (!succeeds(request, &Tree::open, node, &file->fh)) return;
  file->direct_io = !before.is_size_known;  // Or reads would stop at the size that was guessed.
  if (fuse_reply_open(request, file) != 0) close_handle(tree, file->fh);
}

void on_read(fuse_req_t request, fuse_ino_t /*node*/, std::size_t size, off_t offset,
             fuse_file_info* file) {
  std::string bytes;
  if (succeeds(request, &Tree::read, file->fh, offset, size, sink_into(bytes))) {
    fuse_reply_buf(request, bytes.data(), bytes.size());
  }
}

void on_release(fuse_req_t request, fuse_ino_t /*node*/, fuse_file_info* file) {
  close_handle(static_cast<Session*>(fuse_req_userdata(request))->tree, file->fh);
  fuse_reply_err(request, 0);
}

std::vector<Name>* names_of(const fuse_file_info* folder) {
  return reinterpret_cast<std::vector<Name>*>(folder->fh);  // NOLINT(performance-no-int-to-ptr)
}

// A reader sees the folder as it was when it was opened.
void on_opendir(fuse_req_t request, fuse_ino_t node, fuse_file_info* folder) {
  auto names = std::make_unique<std::vector<Name>>();
  const Listing listing{names.get(), [](void* taker, const char* name, Node child, FileKind kind) {
                          static_cast<std::vector<Name>*>(taker)->push_back({name, child, kind});
                        }};
  if (!succeeds(request, &Tree::list, node, listing)) return;
  folder->fh = reinterpret_cast<std::uintptr_t>(names.release());
  if (fuse_reply_open(request, folder) != 0) delete names_of(folder);
}

void on_readdir(fuse_req_t request, fuse_ino_t /*node*/, std::size_t room, off_t offset,
                fuse_file_info* folder) {
  const std::vector<Name>& names = *names_of(folder);
  std::string buffer(room, '\0');
  std::size_t used = 0;
  for (std::size_t i = offset; i < names.size(); ++i) {
    struct stat status {};
    status.st_ino = names[i].node;
    status.st_mode = type_of(names[i].kind);
    const std::size_t size = fuse_add_direntry(request, &buffer[used], room - used,
                                               names[i].text.c_str(), &status, i + 1);
    if (size > room - used) break;
    used += size;
  }
  fuse_reply_buf(request, buffer.data(), used);
}

void on_releasedir(fuse_req_t request, fuse_ino_t /*node*/, fuse_file_info* folder) {
  delete names_of(folder);
  fuse_reply_err(request, 0);
}

fuse_lowlevel_ops operations() {
  fuse_lowlevel_ops table{};
  table.init = on_init;
  table.lookup = on_lookup;
  table.getattr = on_getattr;
  table.readlink = on_readlink;
  table.getxattr = on_getxattr;
  table.listxattr = on_listxattr;
  table.open = on_open;
  table.read = on_read;
  table.release = on_release;
  table.opendir = on_opendir;
  table.readdir = on_readdir;
  table.releasedir = on_releasedir;
  return table;
}

bool serve(const Tree* tree, const Mount* mount) {
  logging_mount = mount;
  fuse_set_log_func(pass_complaint_on);
  std::string program = "qcodec";
  std::string options = "-oro,nosuid,nodev,fsname=qcodec,subtype=qcodec";
  if (mount->allow_others) options += ",allow_other,default_permissions";
  char* words[] = {program.data(), options.data()};
  fuse_args arguments = FUSE_ARGS_INIT(2, words);
  const fuse_lowlevel_ops table = operations();
  Session context{*tree, *mount};
  fuse_session* const session = fuse_session_new(&arguments, &table, sizeof table, &context);
  fuse_opt_free_args(&arguments);

  bool is_served = false;
  if (session && fuse_set_signal_handlers(session) == 0) {
    std::signal(SIGXFSZ, SIG_IGN);
    if (fuse_session_mount(session, mount->folder) == 0) {
      fuse_loop_config threads{.clone_fd = 0, .max_idle_threads = 10};
      is_served = fuse_session_loop_mt(session, &threads) >= 0;  // Or a signal's number.
      fuse_session_unmount(session);
    }
    fuse_remove_signal_handlers(session);
  }
  if (session) fuse_session_destroy(session);
  fuse_set_log_func(nullptr);
  return is_served;
}

}  // namespace

extern "C" QCODEC_EXPORT const Fuse qcodec_fuse_plugin_1 = {serve};

}  // namespace qcodec::fuse
