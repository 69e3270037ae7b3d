#pragma once

// Files on disk. Failures throw ErrorKind::io with the system's reason.

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

#include "container/byte_stream.h"
#include "imageio/os/access.h"
#include "imageio/os/descriptor.h"
#include "imageio/os/metadata.h"
#include "imageio/os/status.h"

namespace qcodec {

using Path = std::filesystem::path;

// Whether a path is "-", which stands for standard input or output.
bool is_standard_stream(const std::string& path);
bool is_standard_output(const std::string& path);

// Whether writing to `path` feeds standard output, a pipe or a device, and so replaces no file.
bool is_output_stream(const std::string& path);

// What an output takes over from its input.
struct FileTraits {
  std::optional<Timestamp> modified;
  Access access;
};

// A file open for reading. A pipe is first copied to a temporary file, to be read in any order.
class FileSource final : public ByteSource {
 public:
  explicit FileSource(const std::string& path);

  std::uint64_t size() const override { return size_; }
  const FileTraits& traits() const { return traits_; }
  Metadata metadata(Shortfalls& shortfalls) const { return metadata_of(file_, shortfalls); }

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

  explicit OutputFile(std::string path, FileTraits traits = {},
                      Draft draft = Draft::nameless_if_possible);
  ~OutputFile() override;

  std::uint64_t size() const override { return flushed_ + buffer_.size(); }
  void write(ByteView bytes) override;
  void write_at(std::uint64_t offset, ByteView bytes) override;
  void clear() override;

  // For another process to read what has been written so far.
  int descriptor() {
    flush();
    return file_.number();
  }

  // In place of the traits, once all is written.
  Shortfalls set_metadata(const Metadata& metadata, Privileges privileges);

  // Gives the file its name. False if that is taken and may not be replaced.
  [[nodiscard]] bool commit(bool replace);

  // For a process about to end on a signal: removes all named drafts, and holds up any thread that
  // would make another.
  static void abandon_all();

 private:
  void read_checked(std::uint64_t offset, ByteSpan destination) const override;
  std::uint32_t create_named_draft(std::uint32_t permissions);
  void put(ByteView bytes);
  void flush();
  void send_to_stream() const;
  bool take_name(bool replace);
  bool rename_if_free(const char* name);

  std::string path_;
  FileTraits traits_;
  bool is_stream_;
  Descriptor folder_;
  std::string draft_;  // Empty while the file has no name.
  Descriptor file_;
  std::uint64_t flushed_ = 0;
  Bytes buffer_;  // What follows the flushed bytes.
};

}  // namespace qcodec
