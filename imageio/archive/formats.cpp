#include "imageio/archive/formats.h"

#include <algorithm>
#include <string>

#include "imageio/opencv/format.h"
#include "imageio/pdf/format.h"
#include "imageio/png/format.h"
#include "imageio/pnm/format.h"
#include "imageio/tiff/format.h"

namespace qcodec {

namespace {

constexpr SourceFormat kJpeg = {Format::jpeg, "JPEG",
                                [](ByteView start) { return starts_with(start, "\xFF\xD8\xFF"); }};
constexpr SourceFormat kGif = {Format::gif, "GIF",
                               [](ByteView start) { return starts_with(start, "GIF8?a"); }};
constexpr SourceFormat kQci = {Format::qci, ".qci", has_qci_signature};
constexpr SourceFormat kPels = {Format::pels, "pels", [](ByteView) { return false; }};
constexpr SourceFormat kBytes = {Format::bytes, "bytes", [](ByteView) { return true; }};

// The first that recognises a file has it.
constexpr const SourceFormat* kFormats[] = {
    &tiff::kFormat, &png::kFormat, &pnm::kFormat, &pdf::kFormat, &opencv::kBmp, &opencv::kJpeg2000,
    &opencv::kWebp, &kJpeg,        &kGif,         &kQci,         &kPels,        &kBytes};

Bytes read_start(const ByteSource& file) {
  return file.read(0, std::min<std::uint64_t>(file.size(), 18));
}

bool is_nearly_png(ByteView start) {
  return starts_with(start, "?PNG") || starts_with(start, "\x89?NG") ||
         starts_with(start, "\x89P?G") || starts_with(start, "\x89PN");
}

}  // namespace

std::span<const SourceFormat* const> all_formats() { return kFormats; }

const SourceFormat& format_of(const SourceInfo& source) {
  const auto* const found = std::ranges::find(kFormats, Format{source.format}, &SourceFormat::id);
  if (found == std::end(kFormats)) throw_too_new("source format " + std::to_string(source.format));
  return **found;
}

const SourceFormat& sniff(const ByteSource& file) {
  const Bytes start = read_start(file);
  return **std::ranges::find_if(
      kFormats, [&](const SourceFormat* format) { return format->recognise(start); });
}

std::unique_ptr<ImageFile> open_image(const ByteSource& file, const Limits& limits) {
  const SourceFormat& format = sniff(file);
  if (!format.read) throw_wrong_format(file, "a TIFF, PNG or PNM image");
  return format.read(file, limits);
}

void throw_wrong_format(const ByteSource& file, std::string_view wanted) {
  if (file.size() == 0) throw_damaged("the file is empty");
  const SourceFormat& format = sniff(file);
  if (format.id == Format::bytes && is_nearly_png(read_start(file))) {
    throw_damaged("the PNG signature is damaged, perhaps by a transfer as text");
  }
  const std::string kind =
      format.id == Format::bytes ? "file of an unknown kind" : std::string(format.name) + " file";
  throw Error(ErrorKind::unsupported, "this is a " + kind + ", not " + std::string(wanted));
}

}  // namespace qcodec
