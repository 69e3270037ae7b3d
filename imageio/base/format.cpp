#include "imageio/base/format.h"

#include <algorithm>
#include <array>
#include <string>

#include "container/reader.h"

namespace qcodec {

namespace {

using namespace std::string_view_literals;

// In a pattern, '?' stands for any byte.
constexpr std::array<std::pair<std::string_view, Format>, 12> kSignatures = {{
    {"II*\0"sv, Format::tiff},
    {"MM\0*"sv, Format::tiff},
    {"II+\0"sv, Format::tiff},
    {"MM\0+"sv, Format::tiff},
    {"\x89PNG\r\n\x1A\n"sv, Format::png},
    {"BM?????????????\0\0\0"sv, Format::bmp},
    {"\0\0\0\x0CjP  "sv, Format::jpeg2000},
    {"\xFF\x4F\xFF\x51"sv, Format::jpeg2000},
    {"RIFF????WEBP"sv, Format::webp},
    {"%PDF-"sv, Format::pdf},
    {"\xFF\xD8\xFF"sv, Format::jpeg},
    {"GIF8?a"sv, Format::gif},
}};

Bytes read_start(const ByteSource& file) {
  return file.read(0, std::min<std::uint64_t>(file.size(), 18));
}

int mismatches(ByteView start, std::string_view pattern) {
  int count = 0;
  for (std::size_t i = 0; i < pattern.size(); ++i) {
    const auto wanted = static_cast<std::uint8_t>(pattern[i]);
    if (i >= start.size() || (wanted != '?' && wanted != start[i])) ++count;
  }
  return count;
}

bool has_pnm_signature(ByteView start) {
  return start.size() >= 3 && start[0] == 'P' && start[1] >= '1' && start[1] <= '7' &&
         " \t\r\n#"sv.find(static_cast<char>(start[2])) != std::string_view::npos;
}

}  // namespace

Format sniff(const ByteSource& file) {
  const Bytes start = read_start(file);
  for (const auto& [pattern, format] : kSignatures) {
    if (mismatches(start, pattern) == 0) return format;
  }
  if (has_pnm_signature(start)) return Format::pnm;
  return has_qci_signature(start) ? Format::qci : Format::bytes;
}

std::string_view name(Format format) {
  constexpr std::array<std::string_view, 12> kNames = {"pels", "bytes", "TIFF",      "PNG",
                                                       "PNM",  "BMP",   "JPEG 2000", "WebP",
                                                       "PDF",  "JPEG",  "GIF",       ".qci"};
  const auto index = static_cast<std::size_t>(format);
  return index < kNames.size() ? kNames[index] : "unknown";
}

void throw_wrong_format(const ByteSource& file, std::string_view wanted) {
  if (file.size() == 0) throw_damaged("the file is empty");
  const Format format = sniff(file);
  if (format != Format::bytes) {
    throw Error(ErrorKind::unsupported,
                "this is a " + std::string(name(format)) + " file, not " + std::string(wanted));
  }
  if (mismatches(read_start(file), "\x89PNG") <= 1) {
    throw_damaged("the PNG signature is damaged, perhaps by a transfer as text");
  }
  throw Error(ErrorKind::unsupported,
              "this is a file of an unknown kind, not " + std::string(wanted));
}

}  // namespace qcodec
