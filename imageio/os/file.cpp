#include "imageio/os/file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <mutex>
#include <set>
#include <string>

#include "imageio/os/names.h"
#include "imageio/os/posix.h"

namespace qcodec {

namespace {

constexpr std::size_t kBufferSize = 1 << 18;

using posix::throw_failure_to;
using posix::write_fully;

[[noreturn]] void throw_changed() {
  throw Error(ErrorKind::io, "the file changed while it was read", "run again once it is complete");
}

void read_fully(const Descriptor& file, std::uint64_t offset, ByteSpan bytes) {
  while (!bytes.empty()) {
    const std::size_t count = posix::read_some(file.number(), offset, bytes);
    if (count == 0) throw_changed();
    offset += count;
    bytes = bytes.subspan(count);
  }
}

// The disk can work while we do. That is only a hint: it is fsync that reports failure.
void start_sync([[maybe_unused]] const Descriptor& file, [[maybe_unused]] off_t offset,
                [[maybe_unused]] std::size_t size) {
#ifdef SYNC_FILE_RANGE_WRITE
  if (size < kBufferSize / 2) return;
  sync_file_range(file.number(), offset, static_cast<off_t>(size), SYNC_FILE_RANGE_WRITE);
#endif
}

Descriptor duplicate(int number) { return Descriptor(fcntl(number, F_DUPFD_CLOEXEC, 0)); }

Descriptor open_scratch() {
  const char* const folder = std::getenv("TMPDIR");
  std::string name = joined(folder && *folder ? folder : "/tmp", "qcodec-XXXXXX");
  Descriptor file(mkostemp(name.data(), O_CLOEXEC));
  if (!file.is_open()) throw_failure_to("create a temporary file in TMPDIR");
  unlink(name.c_str());
  return file;
}

// The only way to give a nameless file a name leads through /proc.
std::string handle_of(const Descriptor& file) {
  return "/proc/self/fd/" + std::to_string(file.number());
}

Descriptor open_nameless([[maybe_unused]] const Descriptor& folder, [[maybe_unused]] mode_t mode) {
#if defined(O_TMPFILE)
  Descriptor file(openat(folder.number(), ".", O_TMPFILE | O_RDWR | O_CLOEXEC, mode));
  if (file.is_open() && access(handle_of(file).c_str(), F_OK) == 0) return file;
#endif
  return Descriptor();
}

bool add_name(const std::string& existing, int folder, const char* name) {
  const posix::Place from(existing);
  return linkat(from.folder(), from.name(), folder, name, AT_SYMLINK_FOLLOW) == 0;
}

void unlink_quietly(const std::string& path) {
  const posix::Place place(path);
  unlinkat(place.folder(), place.name(), 0);
}

// The named drafts of this process.
class Drafts {
 public:
  static Drafts& all() {
    static Drafts drafts;
    return drafts;
  }

  // Has `make(name)` create one beside `output`, and returns its path.
  template <typename Make>
  std::string create(const std::string& output, Make make) {
    const std::string name = posix::draft_name();
    std::string path = joined(parent_of(output), name);
    const std::scoped_lock lock(mutex_);
    if (!make(name.c_str())) throw_failure_to("create the output");
    names_.insert(path);
    return path;
  }

  void remove(const std::string& name) {
    const std::scoped_lock lock(mutex_);
    unlink_quietly(name);
    names_.erase(name);
  }

  void abandon() {
    mutex_.lock();
    for (const std::string& name : names_) unlink_quietly(name);
  }

 private:
  std::mutex mutex_;
  std::set<std::string> names_;
};

}  // namespace

bool is_standard_stream(const std::string& path) { return path == "-"; }

bool is_standard_output(const std::string& path) {
  return is_standard_stream(path) || path == "/dev/stdout";
}

bool is_output_stream(const std::string& path) {
  return is_standard_output(path) || status_of(path).kind == FileKind::stream;
}

FileSource::FileSource(const std::string& path)
    : file_(is_standard_stream(path) ? duplicate(STDIN_FILENO) : posix::open_path(path, O_RDONLY)) {
  if (!file_.is_open()) throw_failure_to("open the file");
  const FileStatus status = posix::status_of(file_);
  if (status.is_folder()) {
    throw Error(ErrorKind::io, "this is a folder", "use `recursive`");
  }
  if (!status.is_file() || lseek(file_.number(), 0, SEEK_CUR) != 0) {
    spool();
    return;
  }
  size_ = status.size;
  traits_ = {status.modified, access_of(file_)};
}

void FileSource::spool() {
  Descriptor copy = open_scratch();
  Bytes buffer(kBufferSize);
  while (const std::size_t count = posix::read_some(file_.number(), std::nullopt, buffer)) {
    write_fully(copy.number(), size_, {buffer.data(), count});
    size_ += count;
  }
  file_ = std::move(copy);
}

void FileSource::check_unchanged() const {
  if (!traits_.modified) return;
  const FileStatus status = posix::status_of(file_);
  if (status.size != size_ || status.modified != traits_.modified) throw_changed();
}

void FileSource::read_checked(std::uint64_t offset, ByteSpan destination) const {
  read_fully(file_, offset, destination);
}

OutputFile::OutputFile(std::string path, FileTraits traits, Draft draft)
    : path_(std::move(path)), traits_(std::move(traits)), is_stream_(is_output_stream(path_)) {
  if (is_stream_) {
    file_ = open_scratch();
    return;
  }
  folder_ = posix::reach_folder(std::string(parent_of(path_)));
  if (!folder_.is_open()) throw_failure_to("create the output");
  const Access& access = traits_.access;
  if (draft == Draft::nameless_if_possible) {
    file_ = open_nameless(folder_, access.permissions);
  }
  const mode_t granted =
      file_.is_open() ? posix::status_of(file_).mode : create_named_draft(access.permissions);
  // Someone may have opened that draft already. It has shown what is granted, and makes way for one
  // that starts private.
  if (!draft_.empty() && access.group) {
    Drafts::all().remove(draft_);
    create_named_draft(S_IRUSR | S_IWUSR);
  }
  restrict_access(file_, access, granted);
}

std::uint32_t OutputFile::create_named_draft(std::uint32_t permissions) {
  draft_ = Drafts::all().create(path_, [&](const char* name) {
    file_ = Descriptor(
        openat(folder_.number(), name, O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, permissions));
    return file_.is_open();
  });
  return posix::status_of(file_).mode;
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
  put(bytes);
}

void OutputFile::write_at(std::uint64_t offset, ByteView bytes) {
  flush();
  write_fully(file_.number(), offset, bytes);
}

void OutputFile::clear() {
  if (ftruncate(file_.number(), 0) != 0) throw_failure_to("write the output");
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

void OutputFile::put(ByteView bytes) {
  write_fully(file_.number(), flushed_, bytes);
  if (!is_stream_) start_sync(file_, flushed_, bytes.size());
  flushed_ += bytes.size();
}

void OutputFile::flush() {
  put(buffer_);
  buffer_.clear();
}

Shortfalls OutputFile::set_metadata(const Metadata& metadata, Privileges privileges) {
  flush();
  traits_.modified.reset();
  return qcodec::set_metadata(file_, metadata, privileges);
}

bool OutputFile::commit(bool replace) {
  if (is_stream_) {
    send_to_stream();
    return true;
  }
  flush();
  // Some file systems keep no times. The contents matter more.
  if (traits_.modified) posix::set_modified(file_.number(), *traits_.modified);
  posix::sync_file(file_);
  if (!take_name(replace)) return false;
  posix::sync_folder(folder_.number(), ".");
  return true;
}

void OutputFile::send_to_stream() const {
  const Descriptor target =
      is_standard_output(path_) ? duplicate(STDOUT_FILENO) : posix::open_path(path_, O_WRONLY);
  if (!target.is_open()) throw_failure_to("open the output");
  stream(0, size(), [&](ByteView piece) { write_fully(target.number(), std::nullopt, piece); });
}

// Linking fails if the name is taken, however late that happened. Renaming replaces it in one step.
bool OutputFile::take_name(bool replace) {
  const std::string name(leaf_of(path_));
  const int folder = folder_.number();
  if (add_name(draft_.empty() ? handle_of(file_) : draft_, folder, name.c_str())) return true;
  if (!replace && errno == EEXIST) return false;
  if (draft_.empty()) {
    draft_ = Drafts::all().create(
        path_, [&](const char* draft) { return add_name(handle_of(file_), folder, draft); });
  }
  if (!replace) return rename_if_free(name.c_str());
  if (renameat(folder, std::string(leaf_of(draft_)).c_str(), folder, name.c_str()) != 0) {
    throw_failure_to("name the output");
  }
  return true;
}

// For file systems without hard links. To look first and then rename would let a rival slip in
// between. So where the system cannot do both at once, an empty file reserves the name.
bool OutputFile::rename_if_free(const char* name) {
  const std::string draft(leaf_of(draft_));
  const int folder = folder_.number();
#ifdef RENAME_NOREPLACE
  if (renameat2(folder, draft.c_str(), folder, name, RENAME_NOREPLACE) == 0) return true;
#endif
  if (!Descriptor(openat(folder, name, O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, S_IRUSR))
           .is_open()) {
    if (errno == EEXIST) return false;
    throw_failure_to("name the output");
  }
  if (renameat(folder, draft.c_str(), folder, name) == 0) return true;
  const int code = errno;
  unlinkat(folder, name, 0);
  errno = code;
  throw_failure_to("name the output");
}

void OutputFile::abandon_all() { Drafts::all().abandon(); }

}  // namespace qcodec
