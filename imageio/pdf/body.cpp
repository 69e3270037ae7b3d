#include "imageio/pdf/body.h"

#include <algorithm>
#include <string_view>

#include "imageio/base/source_format.h"

namespace qcodec::pdf {

namespace {

constexpr std::string_view kSignature = "%PDF-";
constexpr std::size_t kNowhere = std::string_view::npos;

std::string_view as_text(ByteView bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

// An object after the last "startxref" belongs to an update that was cut short, and is no padding.
std::uint64_t end_of_body(const ByteSource& file) {
  constexpr std::uint64_t kReach = 1024;  // How far from the end qpdf looks by itself.
  constexpr std::uint64_t kOverlap = 16;
  constexpr std::uint64_t kBlock = 1 << 16;
  std::uint64_t size = kReach;
  for (std::uint64_t end = file.size();; size = kBlock) {
    const std::uint64_t start = end - std::min(end, size);
    const Bytes block = file.read(start, end - start);
    const std::size_t pointer = as_text(block).rfind("startxref");
    if (as_text(block).find("0 obj", pointer == kNowhere ? 0 : pointer) != kNowhere) break;
    if (pointer != kNowhere) return std::min(file.size(), start + pointer + kReach);
    if (start == 0) break;
    end = start + kOverlap;
  }
  return file.size();
}

}  // namespace

bool starts_as_pdf(ByteView start) {
  if (starts_with(start, "\xEF\xBB\xBF")) start = start.subspan(3);
  const auto text = std::ranges::find_if(start, [](std::uint8_t byte) { return byte > ' '; });
  return as_text({text, start.end()}).starts_with(kSignature);
}

// It takes a whole line to tell a PDF from a text that speaks of one.
bool has_late_header(ByteView start) {
  constexpr std::size_t kTarMark = 257;
  const std::string_view text = as_text(start);
  const std::size_t offset = text.find(kSignature);
  const bool is_archive = text.starts_with("PK\3\4") || text.find("ustar") == kTarMark;
  if (offset == kNowhere || is_archive) return false;
  const std::size_t line_end = text.find_first_not_of("0123456789. ", offset + kSignature.size());
  return starts_with(start.subspan(offset), "%PDF-?.?") && line_end != kNowhere &&
         (text[line_end] == '\r' || text[line_end] == '\n');
}

Extent find_body(const ByteSource& file) {
  const std::size_t header = as_text(read_start(file)).find(kSignature);
  const std::uint64_t start = header == kNowhere ? 0 : header;
  return {start, std::max(start, end_of_body(file)) - start};
}

}  // namespace qcodec::pdf
