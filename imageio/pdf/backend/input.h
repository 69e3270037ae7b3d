#pragma once

#include <cstdint>
#include <cstdio>
#include <map>
#include <qpdf/InputSource.hh>
#include <string>

#include "imageio/pdf/backend/budget.h"

namespace qcodec::pdf::plugin {

// The file, as qpdf reads it. qpdf 11 has no limits of its own on recursion, on memory or on what
// it inflates while opening a file, but it comes here for each step of those: it seeks once for
// each token.
class Input final : public InputSource {
 public:
  Input(const Request& request, Budget& budget);

  // While on, stream data is charged to the budget at its inflated size before qpdf gets it.
  void charge_streams(bool on);

  // qpdf parses all of an object stream as soon as it has read it, without coming here again.
  void expect_objects(std::uint64_t offset, std::uint64_t tokens) { holders_[offset] = tokens; }

  // Fewer at the end of the file.
  std::string bytes_at(std::uint64_t offset, std::size_t count);

  qpdf_offset_t findAndSkipNextEOL() override;
  const std::string& getName() const override { return name_; }
  qpdf_offset_t tell() override { return position_; }
  void seek(qpdf_offset_t offset, int whence) override;
  void rewind() override { position_ = 0; }
  std::size_t read(char* destination, std::size_t count) override;
  void unreadCh(char /*unused*/) override { seek(position_ > 0 ? -1 : 0, SEEK_CUR); }

 private:
  std::size_t copy(std::uint64_t offset, char* destination, std::size_t count);
  void check_stack();
  bool is_at_stream_data();
  void charge_stream(std::size_t stored_size);
  void charge_entries(std::uint64_t size);

  const Request& request_;
  Budget& budget_;
  std::string name_ = "PDF";
  std::uintptr_t stack_base_;
  qpdf_offset_t position_ = 0;
  bool charging_ = false;
  std::uint64_t entry_memory_ = 0;  // Charged since `charging_` came on.
  std::uint64_t line_tokens_ = 0;
  std::map<std::uint64_t, std::uint64_t> holders_;
  std::string block_;
  std::uint64_t block_offset_ = 0;
};

}  // namespace qcodec::pdf::plugin
