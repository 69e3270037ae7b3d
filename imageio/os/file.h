#pragma once

// Files on disk. Failures throw ErrorKind::io with the system's reason.

#include <cstdint>
#include <ctime>
#include <filesystem>
#include <optional>
#include <string_view>
#include <utility>

#include "container/byte_stream.h"
#include "imageio/os/access.h"

namespace qcodec {

using Path = std::filesystem::path;

// Whether a path is "-", which stands for standard input or output.
bool is_standard_stream(const Path& path);
bool is_standard_output(const Path& path);

// Whether writing to `path` feeds standard output, a pipe or a device, and so replaces no file.
bool is_output_stream(const Path& path);

// Whether anything has this name, if only a link that leads nowhere.
bool is_taken(const Path& path);

// Makes a folder that is no more open than `original`. One that is there already stays as it is.
void make_folder_like(const Path& original, const Path& mirror);

// Writes all of `text` to an open file, waiting if that is non-blocking and full.
void write_text(int descriptor, std::string_view text);

class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor();

  int number() const { return number_; }
  bool is_open() const { return number_ >= 0; }

 private:
  int number_;
};

// What an output takes over from its input.
struct FileTraits {
  std::optional<std::timespec> modified;
  Access access;
};

// A file open for reading. A pipe is first copied to a temporary file, to be read in any order.
class FileSource final : public ByteSource {
 public:
  explicit FileSource(const Path& path);

  std::uint64_t size() const override { return size_; }
  const FileTraits& traits() const { return traits_; }

  // Throws if the file has been written to since it was opened.
  void check_unchanged() const;

 private:
  void read_checked(std::uint64_t offset, ByteSpan destination) const override;
  void spool();

  Descriptor file_;
  std::uint64_t size_ = 0;
  FileTraits traits_;
};

// A file that appears under its name whole and on disk, or not at all. Until then it has no name,
// so that not even a kill leaves anything behind. On file systems that cannot do that, it has a
// hidden name that ends in kDraftSuffix.
class OutputFile final : public ByteStore {
 public:
  static constexpr std::string_view kDraftSuffix = ".qcodec-draft";

  enum class Draft { nameless_if_possible, named };

  explicit OutputFile(Path path, FileTraits traits = {}, Draft draft = Draft::nameless_if_possible);
  ~OutputFile() override;

  std::uint64_t size() const override { return flushed_ + buffer_.size(); }
  void write(ByteView bytes) override;
  void write_at(std::uint64_t offset, ByteView bytes) override;
  void clear() override;

  // Gives the file its name. False if that is taken and may not be replaced.
  [[nodiscard]] bool commit(bool replace);

  // For a process about to end on a signal: removes all named drafts, and holds up any thread that
  // would make another.
  static void abandon_all();

 private:
  void read_checked(std::uint64_t offset, ByteSpan destination) const override;
  mode_t create_named_draft(mode_t permissions);
  void flush();
  void send_to_stream() const;
  bool take_name(bool replace);

  Path path_;
  FileTraits traits_;
  bool is_stream_;
  Path draft_;  // Empty while the file has no name.
  Descriptor file_;
  std::uint64_t flushed_ = 0;
  Bytes buffer_;  // What follows the flushed bytes.
};

}  // namespace qcodec
