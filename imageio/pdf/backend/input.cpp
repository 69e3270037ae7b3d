#include "imageio/pdf/backend/input.h"

#include <zlib.h>

#include <array>
#include <cstdio>
#include <memory>
#include <utility>

#include "codec/compiler.h"

namespace qcodec::pdf::plugin {

namespace {

// Small, since most of a file is data that qpdf jumps over.
constexpr std::size_t kBlockSize = 1 << 11;

// A stream's length may be another stream's, and so on without end.
constexpr std::uintptr_t kMostStack = 1 << 19;

// RFC 1950: Deflate, no dictionary, and a check on the two bytes.
bool starts_zlib_stream(const unsigned char* bytes) {
  return bytes[0] % 16 == Z_DEFLATED && (bytes[1] & 0x20) == 0 &&
         (bytes[0] * 256 + bytes[1]) % 31 == 0;
}

}  // namespace

Input::Input(const Request& request, Budget& budget)
    : request_(request), budget_(budget), stack_base_(stack_position()) {}

void Input::charge_streams(bool on) {
  charging_ = on;
  budget_.release(std::exchange(entry_memory_, 0));
}

std::size_t Input::copy(std::uint64_t offset, char* destination, std::size_t count) {
  const auto fetch = [&](char* target, std::size_t size) {
    if (!request_.read(request_.context, offset, target, size))
      throw std::runtime_error("the file cannot be read");
  };
  if (offset >= request_.file_size) return 0;
  const std::uint64_t left = request_.file_size - offset;
  count = std::min<std::uint64_t>(count, left);
  if (count > kBlockSize) {
    fetch(destination, count);
    return count;
  }
  if (offset < block_offset_ || offset + count > block_offset_ + block_.size()) {
    block_.resize(std::min<std::uint64_t>(kBlockSize, left));
    block_offset_ = offset;
    fetch(block_.data(), block_.size());
  }
  return block_.copy(destination, count, offset - block_offset_);
}

std::string Input::bytes_at(std::uint64_t offset, std::size_t count) {
  std::string bytes(count, 0);
  bytes.resize(copy(offset, bytes.data(), count));
  return bytes;
}

qpdf_offset_t Input::findAndSkipNextEOL() {
  // qpdf goes by lines only where it seeks cross-references, and keeps none of their few tokens.
  constexpr std::uint64_t kMostLineTokens = 8;
  budget_.release(std::min(std::exchange(line_tokens_, 0), kMostLineTokens) * Budget::kTokenBytes);

  const auto skip_while = [&](bool line_end) {
    for (char next = 0; copy(position_, &next, 1) == 1; ++position_) {
      if ((next == '\r' || next == '\n') != line_end) break;
    }
  };
  skip_while(false);
  const qpdf_offset_t found = position_;
  skip_while(true);
  return found;
}

void Input::seek(qpdf_offset_t offset, int whence) {
  budget_.allocate(Budget::kTokenBytes);
  ++line_tokens_;
  qpdf_offset_t origin = whence == SEEK_CUR ? position_ : 0;
  if (whence == SEEK_END) origin = static_cast<qpdf_offset_t>(request_.file_size);
  if (add_overflows(origin, offset, offset) || offset < 0)
    throw std::runtime_error("an offset lies outside the file");
  position_ = offset;
}

std::size_t Input::read(char* destination, std::size_t count) {
  check_stack();
  if (charging_ && count > 1 && is_at_stream_data()) charge_stream(count);
  if (const auto holder = holders_.extract(position_))
    budget_.allocate(holder.mapped() * Budget::kTokenBytes);
  position_ = std::min(position_, static_cast<qpdf_offset_t>(request_.file_size));
  last_offset = position_;
  count = copy(position_, destination, count);
  position_ += static_cast<qpdf_offset_t>(count);
  return count;
}

void Input::check_stack() {
  const std::uintptr_t here = stack_position();
  if (here < stack_base_ && stack_base_ - here > kMostStack)
    budget_.refuse("its objects are nested too deeply");
}

bool Input::is_at_stream_data() {
  constexpr qpdf_offset_t kReach = 16;
  const qpdf_offset_t start = std::max<qpdf_offset_t>(0, position_ - kReach);
  std::string before = bytes_at(start, position_ - start);
  before.erase(before.find_last_not_of("\r\n") + 1);
  const auto ends_with = [&](std::string_view word) {
    return before.size() >= word.size() && before.rfind(word) == before.size() - word.size();
  };
  return ends_with("stream") && !ends_with("endstream");
}

// A stream of cross-references has one in every few bytes.
void Input::charge_entries(std::uint64_t size) {
  constexpr std::uint64_t kMemoryPerByte = 48;
  entry_memory_ += size * kMemoryPerByte;
  budget_.allocate(size * kMemoryPerByte);
}

void Input::charge_stream(std::size_t stored_size) {
  charge_entries(stored_size);
  z_stream zlib{};
  if (inflateInit(&zlib) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, decltype(&inflateEnd)> closer(&zlib, inflateEnd);
  std::array<unsigned char, kBlockSize> code;
  std::array<unsigned char, 8 * kBlockSize> data;
  for (int status = Z_OK; status == Z_OK;) {
    if (zlib.avail_in == 0) {
      zlib.next_in = code.data();
      zlib.avail_in =
          copy(position_ + zlib.total_in, reinterpret_cast<char*>(code.data()), code.size());
    }
    zlib.next_out = data.data();
    zlib.avail_out = data.size();
    status = inflate(&zlib, Z_NO_FLUSH);
    const std::size_t count = data.size() - zlib.avail_out;
    if (count == zlib.total_out && count >= 2 && starts_zlib_stream(data.data()))
      budget_.refuse("its cross-references are compressed twice");
    budget_.spend(count, zlib.total_out);
    charge_entries(count);
  }
}

}  // namespace qcodec::pdf::plugin
