#include "imageio/tiff/copy.h"

#include <algorithm>
#include <array>

namespace qcodec::tiff {

namespace {

bool is_pointer(const Entry& entry) {
  // Strips, free space, tiles, SubIFDs, old JPEG's stream, Exif, GPS and interoperability.
  constexpr std::array kTags = {273, 279, 288, 289, 324, 325, 330, 513, 514, 34665, 34853, 40965};
  return entry.type == Type::directory32 || entry.type == Type::directory64 ||
         std::ranges::count(kTags, static_cast<int>(entry.tag)) > 0;
}

Field read_field(const ByteSource& file, Dialect dialect, const Entry& entry) {
  Field field{entry.type, {}};
  const Bytes bytes = file.read(entry.value.offset, entry.value.size);
  const std::size_t size = size_of(entry.type) / field.terms();
  for (std::size_t at = 0; at < bytes.size(); at += size) {
    field.values.push_back(dialect.load(ByteView(bytes).subspan(at, size)));
  }
  return field;
}

}  // namespace

bool copy_page(const ByteSource& file, const Directory& directory,
               const std::vector<Extent>& strips, PackedPage& copy) {
  std::uint64_t size = total_size(strips);
  for (const Entry& entry : directory.entries()) size += entry.value.size;
  if (size > file.size() || directory.integer(Tag::compression, 1) == kOldJpeg) return false;

  copy.dialect = directory.dialect();
  for (const Entry& entry : directory.entries()) {
    if (is_pointer(entry) || entry.value.size == 0) continue;
    copy.fields.emplace(entry.tag, read_field(file, copy.dialect, entry));
  }
  for (const Extent& strip : strips) copy.strips.push_back(file.read(strip.offset, strip.size));
  return true;
}

}  // namespace qcodec::tiff
