#include "imageio/base/tiff_directory.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <numeric>
#include <set>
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

// The count of entries, and the entries. The link to the next directory follows.
Extent find_table(const ByteSource& file, Dialect dialect, std::uint64_t offset) {
  const std::uint64_t prefix = dialect.entry_count_size();
  const std::uint64_t count = read_number(file, dialect, {offset, prefix}, "a directory");
  if (count > 0xFFFF) throw_damaged("a TIFF directory claims more entries than there are tags");
  const Extent table{offset, prefix + count * dialect.entry_size()};
  if (!table.within(file.size())) throw_cut_short("a directory");
  return table;
}

// To three decimals. 0 if it is out of range.
Rational to_rational(double value) {
  constexpr std::uint32_t kThousandths = 1000;
  if (!(value > 0 && value < UINT32_MAX / double{kThousandths} - 1)) return {};
  const auto scaled = static_cast<std::uint32_t>(std::llround(value * kThousandths));
  const std::uint32_t common = std::gcd(scaled, kThousandths);
  return {scaled / common, kThousandths / common};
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
  for (std::size_t at = dialect.entry_count_size(); at < table_.size();
       at += dialect.entry_size()) {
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
    lost_tags_.push_back(entry.tag);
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

Bytes Directory::read_value(const Entry& entry, std::uint64_t size, std::uint64_t skip) const {
  if (!holds(entry)) return file_.read(entry.value.offset + skip, size);
  return MemorySource(table_).read(entry.value.offset - extent_.offset + skip, size);
}

std::vector<std::uint64_t> Directory::integers(Tag tag, std::uint64_t limit,
                                               std::uint64_t first) const {
  const Entry* entry = find_integers(tag);
  if (!entry || first >= entry->count) return {};
  const std::size_t size = size_of(entry->type);
  std::vector<std::uint64_t> values(std::min(entry->count - first, limit));
  const Bytes bytes = read_value(*entry, values.size() * size, first * size);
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
  if (entry->type == Type::rational || entry->type == Type::signed_rational) {
    const Bytes bytes = read_value(*entry, 8);
    value.numerator = dialect_.load(ByteView(bytes).first(4));
    value.denominator = dialect_.load(ByteView(bytes).last(4));
  } else if (entry->type == Type::float32) {
    value = to_rational(
        std::bit_cast<float>(static_cast<std::uint32_t>(dialect_.load(read_value(*entry, 4)))));
  } else if (entry->type == Type::float64) {
    value = to_rational(std::bit_cast<double>(dialect_.load(read_value(*entry, 8))));
  }
  if (entry->type == Type::signed_rational &&
      std::max(value.numerator, value.denominator) > INT32_MAX)
    return std::nullopt;
  if (value.numerator == 0 || value.denominator == 0) return std::nullopt;
  return value;
}

std::string Directory::text(Tag tag, std::uint64_t limit) const {
  const Entry* entry = find(tag);
  const Bytes bytes = entry ? read_value(*entry, std::min(entry->value.size, limit)) : Bytes();
  return {bytes.begin(), bytes.end()};
}

int orientation(const Directory& directory) {
  const std::uint64_t value = directory.integer(Tag::orientation, 1);
  return value >= 1 && value <= 8 ? static_cast<int>(value) : 1;
}

std::optional<Resolution> resolution(const Directory& directory) {
  const auto x = directory.rational(Tag::x_resolution);
  const auto y = directory.rational(Tag::y_resolution);
  if (!x || !y) return std::nullopt;
  const std::uint64_t unit = directory.integer(Tag::resolution_unit, 2);
  if (unit == 2) return Resolution{*x, *y, ResolutionUnit::inch};
  return Resolution{*x, *y, unit == 3 ? ResolutionUnit::centimetre : ResolutionUnit::none};
}

Chain find_directories(const ByteSource& file, const Header& header, const Limits& limits) {
  const Dialect dialect = header.dialect;
  const std::uint64_t word = dialect.offset_size();
  Chain chain;
  std::set<std::uint64_t> seen;
  try {
    for (std::uint64_t offset = header.first_directory; offset != 0;) {
      if (!seen.insert(offset).second) throw_damaged("the TIFF file's directories form a loop");
      const Extent table = find_table(file, dialect, offset);
      limits.check_pages(chain.offsets.size() + 1);
      chain.offsets.push_back(offset);
      offset = read_number(file, dialect, {table.end(), word}, "the link to the next directory");
    }
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::damaged || chain.offsets.empty()) throw;
    chain.fault = error.cause();
  }
  if (chain.offsets.empty()) throw_damaged("the TIFF file has no directory");
  return chain;
}

}  // namespace qcodec::tiff
