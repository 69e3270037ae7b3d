#include "imageio/os/file.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <mutex>
#include <random>
#include <set>
#include <string>
#include <system_error>

namespace qcodec {

namespace {

constexpr std::size_t kBufferSize = 1 << 18;

[[noreturn]] void throw_system_error(const std::string& attempt) {
  const int code = errno;
  const char* remedy = "";
  if (code == ENOSPC || code == EDQUOT || code == EFBIG) remedy = "make room and run again";
  if (code == EACCES) remedy = "check its permissions";
  if (code == ENOENT) remedy = "check the path";
  throw Error(ErrorKind::io, "cannot " + attempt + ": " + std::generic_category().message(code),
              remedy);
}

// Makes a system call, again if a signal interrupts it. A standard stream may have been left
// non-blocking by another program that shares it, so this also waits until `file` is ready.
template <typename Call>
std::size_t transfer(const char* attempt, pollfd file, Call call) {
  for (;;) {
    const ssize_t count = call();
    if (count >= 0) return count;
    if (errno == EAGAIN) {
      poll(&file, 1, -1);
    } else if (errno != EINTR) {
      throw_system_error(attempt);
    }
  }
}

pollfd for_reading(int descriptor) { return {descriptor, POLLIN, 0}; }
pollfd for_writing(int descriptor) { return {descriptor, POLLOUT, 0}; }

[[noreturn]] void throw_changed() {
  throw Error(ErrorKind::io, "the file changed while it was read", "run again once it is complete");
}

void read_fully(const Descriptor& file, std::uint64_t offset, ByteSpan bytes) {
  while (!bytes.empty()) {
    const std::size_t count = transfer("read the file", for_reading(file.number()), [&] {
      return pread(file.number(), bytes.data(), bytes.size(), offset);
    });
    if (count == 0) throw_changed();
    offset += count;
    bytes = bytes.subspan(count);
  }
}

// With no offset, at the file's own position.
void write_fully(int descriptor, std::optional<std::uint64_t> offset, ByteView bytes) {
  while (!bytes.empty()) {
    const std::size_t count = transfer("write the output", for_writing(descriptor), [&] {
      return offset ? pwrite(descriptor, bytes.data(), bytes.size(), *offset)
                    : write(descriptor, bytes.data(), bytes.size());
    });
    if (offset) *offset += count;
    bytes = bytes.subspan(count);
  }
}

// The disk can work while we do. That is only a hint: it is fsync that reports failure.
void write_and_start_sync(const Descriptor& file, std::uint64_t offset, ByteView bytes) {
  write_fully(file.number(), offset, bytes);
#ifdef SYNC_FILE_RANGE_WRITE
  if (bytes.size() < kBufferSize / 2) return;
  sync_file_range(file.number(), static_cast<off_t>(offset), std::ssize(bytes),
                  SYNC_FILE_RANGE_WRITE);
#endif
}

struct stat status_of(const Descriptor& file) {
  struct stat status {};
  if (fstat(file.number(), &status) != 0) throw_system_error("examine the file");
  return status;
}

Descriptor duplicate(int number) { return Descriptor(fcntl(number, F_DUPFD_CLOEXEC, 0)); }

Descriptor open_scratch() {
  const char* const folder = std::getenv("TMPDIR");
  std::string name = Path(folder && *folder ? folder : "/tmp") / "qcodec-XXXXXX";
  Descriptor file(mkostemp(name.data(), O_CLOEXEC));
  if (!file.is_open()) throw_system_error("create a temporary file in TMPDIR");
  unlink(name.c_str());
  return file;
}

Path folder_of(const Path& path) { return path.has_parent_path() ? path.parent_path() : "."; }

// The only way to give a nameless file a name leads through /proc.
std::string handle_of(const Descriptor& file) {
  return "/proc/self/fd/" + std::to_string(file.number());
}

Descriptor open_nameless([[maybe_unused]] const Path& folder, [[maybe_unused]] mode_t mode) {
#if defined(O_TMPFILE)
  Descriptor file(open(folder.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, mode));
  if (file.is_open() && access(handle_of(file).c_str(), F_OK) == 0) return file;
#endif
  return Descriptor();
}

bool add_name(const Path& existing, const Path& name) {
  return linkat(AT_FDCWD, existing.c_str(), AT_FDCWD, name.c_str(), AT_SYMLINK_FOLLOW) == 0;
}

Descriptor open_folder(const Path& folder) {
  return Descriptor(open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
}

// Makes a new name last. A folder that may not be read, or cannot be synced, is left to the system.
void sync_folder(const Path& folder) {
  const Descriptor file = open_folder(folder);
  if (file.is_open() && fsync(file.number()) != 0 && errno == EIO) {
    throw_system_error("sync the output's folder");
  }
}

// The named drafts of this process.
class Drafts {
 public:
  static Drafts& all() {
    static Drafts drafts;
    return drafts;
  }

  // Picks a name that no other machine sharing the folder will, and has `make(name)` create it.
  template <typename Make>
  Path create(const Path& folder, Make make) {
    std::random_device random;
    const std::uint64_t number = std::uniform_int_distribution<std::uint64_t>()(random);
    Path name = folder / ("." + std::to_string(number).append(OutputFile::kDraftSuffix));
    const std::scoped_lock lock(mutex_);
    if (!make(name)) throw_system_error("create the output");
    names_.insert(name);
    return name;
  }

  void remove(const Path& name) {
    const std::scoped_lock lock(mutex_);
    unlink(name.c_str());
    names_.erase(name);
  }

  void abandon() {
    mutex_.lock();
    for (const Path& name : names_) unlink(name.c_str());
  }

 private:
  std::mutex mutex_;
  std::set<Path> names_;
};

}  // namespace

bool is_standard_stream(const Path& path) { return path.native() == "-"; }

bool is_standard_output(const Path& path) {
  return is_standard_stream(path) || path == "/dev/stdout";
}

bool is_output_stream(const Path& path) {
  std::error_code ignored;
  return is_standard_output(path) || is_fifo(path, ignored) || is_character_file(path, ignored);
}

bool is_taken(const Path& path) {
  std::error_code ignored;
  return exists(symlink_status(path, ignored));
}

void make_folder_like(const Path& original, const Path& mirror) {
  const Access access = access_of(open_folder(original).number());
  if (mkdir(mirror.c_str(), access.permissions | S_IRWXU) != 0) return;
  const Descriptor made = open_folder(mirror);
  if (made.is_open()) restrict_access(made.number(), access, status_of(made).st_mode);
}

void write_text(int descriptor, std::string_view text) {
  write_fully(descriptor, std::nullopt,
              {reinterpret_cast<const std::uint8_t*>(text.data()), text.size()});
}

Descriptor::~Descriptor() {
  if (is_open()) close(number_);
}

FileSource::FileSource(const Path& path)
    : file_(is_standard_stream(path) ? duplicate(STDIN_FILENO)
                                     : Descriptor(open(path.c_str(), O_RDONLY | O_CLOEXEC))) {
  if (!file_.is_open()) throw_system_error("open the file");
  const struct stat status = status_of(file_);
  if (S_ISDIR(status.st_mode)) {
    throw Error(ErrorKind::io, "this is a folder", "use `recursive`");
  }
  if (!S_ISREG(status.st_mode) || lseek(file_.number(), 0, SEEK_CUR) != 0) {
    spool();
    return;
  }
  size_ = status.st_size;
  traits_ = {status.st_mtim, access_of(file_.number())};
}

void FileSource::spool() {
  Descriptor copy = open_scratch();
  Bytes buffer(kBufferSize);
  const auto read_more = [&] { return ::read(file_.number(), buffer.data(), buffer.size()); };
  while (const std::size_t count =
             transfer("read the file", for_reading(file_.number()), read_more)) {
    write_fully(copy.number(), size_, {buffer.data(), count});
    size_ += count;
  }
  file_ = std::move(copy);
}

void FileSource::check_unchanged() const {
  if (!traits_.modified) return;
  const struct stat status = status_of(file_);
  if (std::cmp_not_equal(status.st_size, size_) ||
      status.st_mtim.tv_sec != traits_.modified->tv_sec ||
      status.st_mtim.tv_nsec != traits_.modified->tv_nsec) {
    throw_changed();
  }
}

void FileSource::read_checked(std::uint64_t offset, ByteSpan destination) const {
  read_fully(file_, offset, destination);
}

OutputFile::OutputFile(Path path, FileTraits traits, Draft draft)
    : path_(std::move(path)), traits_(std::move(traits)), is_stream_(is_output_stream(path_)) {
  if (is_stream_) {
    file_ = open_scratch();
    return;
  }
  const Access& access = traits_.access;
  if (draft == Draft::nameless_if_possible) {
    file_ = open_nameless(folder_of(path_), access.permissions);
  }
  const mode_t granted =
      file_.is_open() ? status_of(file_).st_mode : create_named_draft(access.permissions);
  // Someone may have opened that draft already. It has shown what is granted, and makes way for one
  // that starts private.
  if (!draft_.empty() && access.group) {
    Drafts::all().remove(draft_);
    create_named_draft(S_IRUSR | S_IWUSR);
  }
  restrict_access(file_.number(), access, granted);
}

mode_t OutputFile::create_named_draft(mode_t permissions) {
  draft_ = Drafts::all().create(folder_of(path_), [&](const Path& name) {
    file_ = Descriptor(open(name.c_str(), O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, permissions));
    return file_.is_open();
  });
  return status_of(file_).st_mode;
}

OutputFile::~OutputFile() {
  if (!draft_.empty()) Drafts::all().remove(draft_);
}

void OutputFile::write(ByteView bytes) {
  if (buffer_.size() + bytes.size() > kBufferSize) flush();
  if (bytes.size() < kBufferSize) {
    append(buffer_, bytes);
    return;
  }
  write_and_start_sync(file_, flushed_, bytes);
  flushed_ += bytes.size();
}

void OutputFile::write_at(std::uint64_t offset, ByteView bytes) {
  flush();
  write_fully(file_.number(), offset, bytes);
}

void OutputFile::clear() {
  if (ftruncate(file_.number(), 0) != 0) throw_system_error("write the output");
  flushed_ = 0;
  buffer_.clear();
}

void OutputFile::read_checked(std::uint64_t offset, ByteSpan destination) const {
  const std::uint64_t end = offset + destination.size();
  const std::uint64_t split = std::clamp(flushed_, offset, end);
  read_fully(file_, offset, destination.first(split - offset));
  if (split < end) {
    std::copy_n(&buffer_[split - flushed_], end - split, &destination[split - offset]);
  }
}

void OutputFile::flush() {
  write_and_start_sync(file_, flushed_, buffer_);
  flushed_ += buffer_.size();
  buffer_.clear();
}

bool OutputFile::commit(bool replace) {
  if (is_stream_) {
    send_to_stream();
    return true;
  }
  flush();
  if (traits_.modified) {
    // Some file systems keep no times. The contents matter more.
    const std::timespec times[] = {{0, UTIME_OMIT}, *traits_.modified};
    futimens(file_.number(), times);
  }
  if (fsync(file_.number()) != 0 && errno != EINVAL) throw_system_error("sync the output");
  if (!take_name(replace)) return false;
  sync_folder(folder_of(path_));
  return true;
}

void OutputFile::send_to_stream() const {
  const Descriptor target = is_standard_output(path_)
                                ? duplicate(STDOUT_FILENO)
                                : Descriptor(open(path_.c_str(), O_WRONLY | O_CLOEXEC));
  if (!target.is_open()) throw_system_error("open the output");
  stream(0, size(), [&](ByteView piece) { write_fully(target.number(), std::nullopt, piece); });
}

// Linking fails if the name is taken, however late that happened. Renaming replaces it in one step.
bool OutputFile::take_name(bool replace) {
  if (add_name(draft_.empty() ? Path(handle_of(file_)) : draft_, path_)) return true;
  if (!replace && is_taken(path_)) return false;
  if (draft_.empty()) {
    draft_ = Drafts::all().create(
        folder_of(path_), [&](const Path& name) { return add_name(handle_of(file_), name); });
  }
  if (rename(draft_.c_str(), path_.c_str()) != 0) throw_system_error("name the output");
  return true;
}

void OutputFile::abandon_all() { Drafts::all().abandon(); }

}  // namespace qcodec
