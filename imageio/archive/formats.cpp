#include "imageio/archive/formats.h"

#include <algorithm>
#include <string>

#include "imageio/archive/foreign_formats.h"
#include "imageio/jpeg/format.h"
#include "imageio/opencv/format.h"
#include "imageio/pdf/body.h"
#include "imageio/pdf/format.h"
#include "imageio/png/format.h"
#include "imageio/pnm/format.h"
#include "imageio/tiff/format.h"

namespace qcodec {

namespace {

constexpr const SourceFormat* kFormats[] = {
    &tiff::kFormat, &png::kFormat, &pnm::kFormat,      &pdf::kFormat,
    &jpeg::kFormat, &opencv::kBmp, &opencv::kJpeg2000, &opencv::kWebp,
};

constexpr SourceFormat kPels = {Format::pels, name(Format::pels), nullptr};
constexpr SourceFormat kBytes = {Format::bytes, name(Format::bytes), nullptr};

template <typename Test>
const SourceFormat* find_format(Test test) {
  for (const SourceFormat* format : kFormats) {
    if (test(*format)) return format;
  }
  const auto foreign = std::ranges::find_if(foreign_formats(), test);
  return foreign == foreign_formats().end() ? nullptr : &*foreign;
}

const SourceFormat& format_starting(ByteView start) {
  const auto* const format =
      find_format([&](const SourceFormat& known) { return known.recognise(start); });
  return format ? *format : kBytes;
}

bool is_nearly_png(ByteView start) {
  return starts_with(start, "?PNG") || starts_with(start, "\x89?NG") ||
         starts_with(start, "\x89P?G") || starts_with(start, "\x89PN");
}

// For a file that is not the `wanted` kind. The error says what it is.
[[noreturn]] void throw_wrong_format(const ByteSource& file, std::string_view wanted) {
  if (file.size() == 0) throw_damaged("the file is empty");
  const SourceFormat& format = sniff(file);
  if (&format == &kBytes && is_nearly_png(read_start(file))) {
    throw_damaged("the PNG signature is damaged, perhaps by a transfer as text");
  }
  const std::string kind =
      &format == &kBytes ? "file of an unknown kind" : std::string(format.name) + " file";
  throw Error(ErrorKind::unsupported, "this is a " + kind + ", not " + std::string(wanted));
}

}  // namespace

std::span<const SourceFormat* const> all_formats() { return kFormats; }

const SourceFormat& format_of(const SourceInfo& source) {
  const Format id = recorded_format(source);
  if (id == Format::pels) return kPels;
  if (id == Format::bytes) return kBytes;
  return *find_format([&](const SourceFormat& known) { return known.id == id; });
}

const SourceFormat& sniff(const ByteSource& file) {
  const Bytes start = read_start(file);
  const SourceFormat& format = format_starting(start);
  return &format == &kBytes && pdf::has_late_header(start) ? pdf::kFormat : format;
}

std::unique_ptr<ImageFile> open_image(const ByteSource& file, const Limits& limits) {
  const SourceFormat& format = sniff(file);
  if (!format.read) throw_wrong_format(file, "an image that qcodec reads");
  return format.read(file, limits);
}

const ByteSource& expect_qci(const ByteSource& file) {
  // One that stores a PDF, and has lost its signature, has a late header too.
  const Format format = format_starting(read_start(file)).id;
  if (file.size() == 0 || (format != Format::qci && format != Format::bytes)) {
    throw_wrong_format(file, "a .qci");
  }
  return file;
}

}  // namespace qcodec
