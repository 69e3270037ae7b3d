#pragma once

#include <memory>

#include "imageio/os/file.h"

namespace qcodec {

// A nameless file in TMPDIR, which is made only once something is written to it.
class ScratchFile final : public ByteStore {
 public:
  std::uint64_t size() const override { return file_ ? file_->size() : 0; }
  void write_at(std::uint64_t offset, ByteView bytes) override { file_->write_at(offset, bytes); }
  void clear() override { file_.reset(); }

  void write(ByteView bytes) override {
    // An output for a stream waits in just such a file, and this one is never committed.
    if (!file_) file_ = std::make_unique<OutputFile>("-");
    file_->write(bytes);
  }

  // See OutputFile. Something must have been written.
  int descriptor() { return file_->descriptor(); }

 private:
  void read_checked(std::uint64_t offset, ByteSpan destination) const override {
    if (file_) file_->read(offset, destination);
  }

  std::unique_ptr<OutputFile> file_;
};

}  // namespace qcodec
