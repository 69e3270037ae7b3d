#pragma once

#include <cstdint>
#include <qpdf/InputSource.hh>
#include <string>

#include "imageio/pdf/backend/budget.h"

namespace qcodec::pdf::plugin {

// The file, as qpdf reads it. qpdf 11 has no limits of its own on recursion or on what it inflates
// while opening a file, but it comes here for each step of either.
class Input final : public InputSource {
 public:
  Input(const Survey& survey, Budget& budget);

  // While on, stream data is charged to the budget at its inflated size before qpdf gets it.
  void charge_streams(bool on) { charging_ = on; }

  // Fewer at the end of the file.
  std::string bytes_at(std::uint64_t offset, std::size_t count);

  qpdf_offset_t findAndSkipNextEOL() override;
  const std::string& getName() const override { return name_; }
  qpdf_offset_t tell() override { return position_; }
  void seek(qpdf_offset_t offset, int whence) override;
  void rewind() override { position_ = 0; }
  std::size_t read(char* destination, std::size_t count) override;
  void unreadCh(char /*unused*/) override { position_ -= position_ > 0 ? 1 : 0; }

 private:
  std::size_t copy(std::uint64_t offset, char* destination, std::size_t count);
  void check_stack();
  bool is_at_stream_data();
  void charge_stream();

  const Survey& survey_;
  Budget& budget_;
  std::string name_ = "PDF";
  std::uintptr_t stack_base_;
  qpdf_offset_t position_ = 0;
  bool charging_ = false;
  std::string block_;
  std::uint64_t block_offset_ = 0;
};

}  // namespace qcodec::pdf::plugin
