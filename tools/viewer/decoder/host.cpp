#include "tools/viewer/decoder/host.h"

// JavaScript has no integers of 64 bits here, so offsets are doubles.
extern "C" {
bool viewer_read(double offset, std::uint8_t* bytes, std::size_t size);
void viewer_give(const std::uint8_t* bytes, std::size_t size);
void viewer_take_back();
void viewer_reply(const char* json, std::size_t size);
void viewer_report(int stage, double share);
}

namespace qcodec::viewer {

namespace {

double share_of(std::uint64_t part, std::uint64_t whole) {
  return static_cast<double>(part) / static_cast<double>(whole);
}

[[noreturn]] void throw_given_away() {
  throw Error(ErrorKind::unsupported, "the source was to be written from front to back");
}

}  // namespace

void give(ByteView bytes) { viewer_give(bytes.data(), bytes.size()); }

void reply(std::string_view json) { viewer_reply(json.data(), json.size()); }

void report(Stage stage, double share) { viewer_report(static_cast<int>(stage), share); }

void BrowserFile::read_checked(std::uint64_t offset, ByteSpan destination) const {
  constexpr std::size_t kLeastStripe = 1 << 12;
  if (destination.size() >= kLeastStripe && read_ < expected_) {
    report(Stage::decoding, share_of(read_, expected_));
    read_ += destination.size();
  }
  if (!viewer_read(static_cast<double>(offset), destination.data(), destination.size()))
    throw Error(ErrorKind::io, "the browser cannot read the file");
}

void GivenSource::write(ByteView bytes) {
  constexpr std::size_t kPiece = 1 << 16;
  size_ += bytes.size();
  append(waiting_, bytes);
  if (waiting_.size() >= kPiece) flush();
}

void GivenSource::flush() {
  if (waiting_.empty()) return;
  give(waiting_);
  waiting_.clear();
  report(Stage::restoring, share_of(size_, final_size_));
}

void GivenSource::clear() {
  viewer_take_back();
  waiting_.clear();
  size_ = 0;
}

void GivenSource::write_at(std::uint64_t /*offset*/, ByteView /*bytes*/) { throw_given_away(); }

void GivenSource::read_checked(std::uint64_t /*offset*/, ByteSpan /*destination*/) const {
  throw_given_away();
}

}  // namespace qcodec::viewer
