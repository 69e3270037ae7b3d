#include "imageio/archive/foreign_formats.h"

#include <algorithm>

#include "imageio/streams/fax/codes.h"

namespace qcodec {

namespace {

// T.82's header has no signature, but few values are possible: the first layer, the layers, the
// planes, a zero, and then three sizes that are far below 2^24.
bool is_jbig(ByteView start) {
  return starts_with(start, "\0??\0\0???\0???\0???") && start.size() >= 20 && start[1] < 32 &&
         start[2] >= 1 && start[2] <= 32 && (start[6] | start[7]) != 0 &&
         (start[10] | start[11]) != 0 && start[16] < 128 && start[18] < 16 && start[19] < 128;
}

// Whether the bits start with an EOL, and are then rows between EOLs.
bool is_g3(ByteView start, bool reversed) {
  using fax::kEolZeros;
  constexpr int kLongestFill = 64;
  int zeros = 0;
  int eols = 0;
  for (std::size_t i = 0; i < 8 * start.size() && eols < 4; ++i) {
    if ((start[i / 8] >> (reversed ? i % 8 : 7 - i % 8) & 1) == 0) {
      ++zeros;
      continue;
    }
    if (zeros < kEolZeros && eols == 0) return false;
    if (zeros > kLongestFill) return false;
    eols += zeros >= kEolZeros ? 1 : 0;
    zeros = 0;
  }
  return eols >= 2;
}

bool is_raw_g3(ByteView start) {
  // Icons, fonts and films also start with zeros, but go on with whole words of them.
  const auto words = start.first(std::min<std::size_t>(start.size(), 16));
  if (std::ranges::count(words, 0) > 6 || starts_with(start, "????ftyp")) return false;
  return starts_with(start, "\0PC Research") || is_g3(start, false) || is_g3(start, true);
}

bool is_cals(ByteView start) {
  return starts_with(start, "srcdocid:") || starts_with(start, "version: MIL-STD-1840") ||
         starts_with(start, "rorient:");
}

bool is_jpeg_xl(ByteView start) {
  return starts_with(start, "\xFF\x0A") || starts_with(start, "\0\0\0\x0CJXL ");
}

bool is_dicom(ByteView start) {
  return start.size() > 128 && starts_with(start.subspan(128), "DICM");
}

// A .qci records those without a number of their own as `bytes`.
constexpr SourceFormat kForeignFormats[] = {
    {Format::gif, name(Format::gif), [](ByteView start) { return starts_with(start, "GIF8?a"); }},
    {Format::qci, name(Format::qci), has_qci_signature},
    {Format::bytes, "DjVu", [](ByteView start) { return starts_with(start, "AT&TFORM"); }},
    {Format::bytes, "JBIG2",
     [](ByteView start) { return starts_with(start, "\x97JB2\r\n\x1A\n"); }},
    {Format::bytes, "CALS", is_cals},
    {Format::bytes, "JPEG XL", is_jpeg_xl},
    {Format::bytes, "DICOM", is_dicom},
    {Format::bytes, "JBIG", is_jbig},
    {Format::bytes, "raw G3 fax", is_raw_g3},
};

}  // namespace

std::span<const SourceFormat> foreign_formats() { return kForeignFormats; }

}  // namespace qcodec
