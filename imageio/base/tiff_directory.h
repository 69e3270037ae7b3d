#pragma once

// The structure of a TIFF or BigTIFF file, or of Exif data. No offset or count is trusted: work and
// memory stay in proportion to the file's size.

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "container/byte_stream.h"
#include "container/options.h"
#include "container/page.h"
#include "imageio/base/extent.h"

namespace qcodec::tiff {

enum class Tag : std::uint16_t {
  new_subfile_type = 254,
  subfile_type = 255,
  image_width = 256,
  image_length = 257,
  bits_per_sample = 258,
  compression = 259,
  photometric = 262,
  fill_order = 266,
  image_description = 270,
  strip_offsets = 273,
  orientation = 274,
  samples_per_pixel = 277,
  rows_per_strip = 278,
  strip_byte_counts = 279,
  max_sample_value = 281,
  x_resolution = 282,
  y_resolution = 283,
  planar_configuration = 284,
  t4_options = 292,
  resolution_unit = 296,
  predictor = 317,
  color_map = 320,
  tile_width = 322,
  tile_length = 323,
  tile_offsets = 324,
  tile_byte_counts = 325,
  sub_directories = 330,
  ink_set = 332,
  extra_samples = 338,
  sample_format = 339,
  jpeg_tables = 347,
  jpeg_interchange = 513,  // This and the next five are of the old style.
  jpeg_interchange_length = 514,
  jpeg_restart_interval = 515,
  jpeg_quantisers = 519,
  jpeg_dc_tables = 520,
  jpeg_ac_tables = 521,
  chroma_subsampling = 530,
  first_private = 32768,
  image_depth = 32997,
  tile_depth = 32998,
};

enum class Type : std::uint16_t {
  uint16 = 3,
  uint32 = 4,
  rational = 5,
  signed_rational = 10,
  float32 = 11,
  float64 = 12,
  directory32 = 13,
  uint64 = 16,
  directory64 = 18,
};

// A compression that keeps its tables, and often its data, outside the strips.
inline constexpr std::uint64_t kOldJpeg = 6;
inline constexpr std::uint64_t kJpeg = 7;

// In bytes. 0 for a type that TIFF does not define.
int size_of(Type type);

// How a file writes its numbers.
struct Dialect {
  bool little_endian = true;
  bool big = false;

  int offset_size() const { return big ? 8 : 4; }
  int entry_count_size() const { return big ? 8 : 2; }
  int entry_size() const { return 4 + 2 * offset_size(); }
  int header_size() const { return 2 * offset_size(); }

  std::uint64_t load(ByteView bytes) const;
  void put(Bytes& bytes, std::uint64_t value, int size) const;

  bool operator==(const Dialect&) const = default;
};

struct Header {
  Dialect dialect;
  std::uint64_t first_directory = 0;
};

Header read_header(const ByteSource& file);

struct Entry {
  Tag tag{};
  Type type{};
  std::uint64_t count = 0;
  Extent value;  // Inside the directory, if it is small enough.
};

class Directory {
 public:
  Directory(const ByteSource& file, Dialect dialect, std::uint64_t offset);

  Dialect dialect() const { return dialect_; }
  Extent extent() const { return extent_; }
  const std::vector<Entry>& entries() const { return entries_; }
  bool holds(const Entry& entry) const;

  // Tags whose values lie beyond the end of the file. They are not among the entries.
  const std::vector<Tag>& lost_tags() const { return lost_tags_; }

  // Null unless the tag is there and has one or more integers.
  const Entry* find_integers(Tag tag) const;

  // Up to `limit` of them, from number `first` on.
  std::vector<std::uint64_t> integers(Tag tag, std::uint64_t limit, std::uint64_t first = 0) const;
  std::uint64_t integer(Tag tag, std::uint64_t fallback) const;

  // Of any numeric type. Nothing unless it is above 0.
  std::optional<Rational> rational(Tag tag) const;

  std::string text(Tag tag, std::uint64_t limit) const;

 private:
  void add_entry(std::size_t position);
  const Entry* find(Tag tag) const;
  Bytes read_value(const Entry& entry, std::uint64_t size, std::uint64_t skip = 0) const;

  const ByteSource& file_;
  Dialect dialect_;
  Extent extent_;
  Bytes table_;
  std::vector<Entry> entries_;
  std::vector<Tag> lost_tags_;
};

// 1 unless the directory gives another that exists.
int orientation(const Directory& directory);

std::optional<Resolution> resolution(const Directory& directory);

struct Chain {
  std::vector<std::uint64_t> offsets;  // Of the directories, at least one.
  std::string fault;                   // Why it ends otherwise than it should, if it does.
};

Chain find_directories(const ByteSource& file, const Header& header, const Limits& limits);

}  // namespace qcodec::tiff
