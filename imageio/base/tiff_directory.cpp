#include "imageio/base/tiff_directory.h"

#include <algorithm>
#include <array>
#include <bit>
#include <string>

namespace qcodec::tiff {

namespace {

[[noreturn]] void throw_cut_short(const std::string& what) {
  throw_damaged("the TIFF file is cut short or broken: " + what + " lies beyond its end");
}

bool is_integer(Type type) {
  constexpr std::array<int, 10> kIntegerTypes = {1, 3, 4, 6, 8, 9, 13, 16, 17, 18};
  return std::ranges::count(kIntegerTypes, static_cast<int>(type)) > 0;
}

std::uint64_t read_number(const ByteSource& file, Dialect dialect, Extent extent,
                          const char* what) {
  if (!extent.within(file.size())) throw_cut_short(what);
  return dialect.load(file.read(extent.offset, extent.size));
}

// The count of entries, the entries, and the link to the next directory.
Extent find_table(const ByteSource& file, Dialect dialect, std::uint64_t offset) {
  const std::uint64_t prefix = dialect.entry_count_size();
  const std::uint64_t count = read_number(file, dialect, {offset, prefix}, "a directory");
  if (count > 0xFFFF) throw_damaged("a TIFF directory claims more entries than there are tags");
  const Extent table{offset, prefix + count * dialect.entry_size() + dialect.offset_size()};
  if (!table.within(file.size())) throw_cut_short("a directory");
  return table;
}

}  // namespace

int size_of(Type type) {
  constexpr std::array<int, 19> kSizes = {0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8};
  const auto index = static_cast<std::size_t>(type);
  return index < kSizes.size() ? kSizes[index] : 0;
}

std::uint64_t Dialect::load(ByteView bytes) const {
  std::uint64_t value = 0;
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    value = value << 8 | bytes[little_endian ? bytes.size() - 1 - i : i];
  }
  return value;
}

void Dialect::put(Bytes& bytes, std::uint64_t value, int size) const {
  for (int i = 0; i < size; ++i) bytes.push_back(value >> 8 * (little_endian ? i : size - 1 - i));
}

Header read_header(const ByteSource& file) {
  Dialect dialect;
  dialect.little_endian = read_number(file, dialect, {0, 1}, "the header") == 'I';
  dialect.big = read_number(file, dialect, {2, 2}, "the header") == 43;
  if (dialect.big && read_number(file, dialect, {4, 2}, "the header") != 8) {
    throw_damaged("the BigTIFF header is broken");
  }
  const std::uint64_t size = dialect.offset_size();
  return {dialect, read_number(file, dialect, {size, size}, "the header")};
}

Directory::Directory(const ByteSource& file, Dialect dialect, std::uint64_t offset)
    : file_(file),
      dialect_(dialect),
      extent_(find_table(file, dialect, offset)),
      table_(file.read(extent_.offset, extent_.size)) {
  const std::size_t link = table_.size() - dialect.offset_size();
  for (std::size_t at = dialect.entry_count_size(); at < link; at += dialect.entry_size()) {
    add_entry(at);
  }
}

void Directory::add_entry(std::size_t position) {
  const auto field = [&](std::size_t offset, std::size_t size) {
    return dialect_.load(ByteView(table_).subspan(position + offset, size));
  };
  const std::size_t word = dialect_.offset_size();
  Entry entry{static_cast<Tag>(field(0, 2)), static_cast<Type>(field(2, 2)), field(4, word), {}};
  // The cap keeps the product from overflowing, and is beyond any file.
  entry.value.size = std::min(entry.count, UINT64_MAX / 8) * size_of(entry.type);
  entry.value.offset =
      entry.value.size <= word ? extent_.offset + position + 4 + word : field(4 + word, word);
  if (entry.value.within(file_.size())) {
    entries_.push_back(entry);
  } else if (entry.tag < Tag::first_private || entry.value.offset <= file_.size()) {
    // Only a private tag that points nowhere at all is taken for its writer's own business.
    throw_cut_short("the value of tag " + std::to_string(static_cast<int>(entry.tag)));
  }
}

bool Directory::holds(const Entry& entry) const {
  return entry.value.size <= static_cast<std::uint64_t>(dialect_.offset_size());
}

const Entry* Directory::find(Tag tag) const {
  const auto entry = std::ranges::find(entries_, tag, &Entry::tag);
  return entry != entries_.end() && entry->count > 0 ? &*entry : nullptr;
}

const Entry* Directory::find_integers(Tag tag) const {
  const Entry* entry = find(tag);
  return entry && is_integer(entry->type) ? entry : nullptr;
}

Bytes Directory::read_value(const Entry& entry, std::uint64_t size) const {
  if (!holds(entry)) return file_.read(entry.value.offset, size);
  return MemorySource(table_).read(entry.value.offset - extent_.offset, size);
}

std::vector<std::uint64_t> Directory::integers(Tag tag, std::uint64_t limit) const {
  const Entry* entry = find_integers(tag);
  if (!entry) return {};
  const std::size_t size = size_of(entry->type);
  std::vector<std::uint64_t> values(std::min(entry->count, limit));
  const Bytes bytes = read_value(*entry, values.size() * size);
  for (std::size_t i = 0; i < values.size(); ++i) {
    values[i] = dialect_.load(ByteView(bytes).subspan(i * size, size));
  }
  return values;
}

std::uint64_t Directory::integer(Tag tag, std::uint64_t fallback) const {
  const std::vector<std::uint64_t> values = integers(tag, 1);
  return values.empty() ? fallback : values[0];
}

std::optional<Rational> Directory::rational(Tag tag) const {
  const Entry* entry = find(tag);
  if (!entry) return std::nullopt;
  Rational value{static_cast<std::uint32_t>(integer(tag, 0)), 1};
  if (entry->type == Type::rational) {
    const Bytes bytes = read_value(*entry, 8);
    value.numerator = dialect_.load(ByteView(bytes).first(4));
    value.denominator = dialect_.load(ByteView(bytes).last(4));
  }
  if (value.numerator == 0 || value.denominator == 0) return std::nullopt;
  return value;
}

int orientation(const Directory& directory) {
  const std::uint64_t value = directory.integer(Tag::orientation, 1);
  return value >= 1 && value <= 8 ? static_cast<int>(value) : 1;
}

// A loop is found as in Brent's method: by coming back to a directory whose number is a power of 2.
std::vector<std::uint64_t> find_directories(const ByteSource& file, const Header& header,
                                            const Limits& limits) {
  const Dialect dialect = header.dialect;
  const std::uint64_t word = dialect.offset_size();
  std::vector<std::uint64_t> offsets;
  for (std::uint64_t offset = header.first_directory; offset != 0;) {
    if (!offsets.empty() && offset == offsets[std::bit_floor(offsets.size()) - 1]) {
      throw_damaged("the TIFF file's directories form a loop");
    }
    limits.check_pages(offsets.size() + 1);
    offsets.push_back(offset);
    const Extent table = find_table(file, dialect, offset);
    offset = read_number(file, dialect, {table.end() - word, word}, "a directory");
  }
  if (offsets.empty()) throw_damaged("the TIFF file has no directory");
  return offsets;
}

}  // namespace qcodec::tiff
