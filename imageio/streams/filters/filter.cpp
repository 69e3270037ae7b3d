#include "imageio/streams/filters/filter.h"

#include <algorithm>
#include <vector>

#include "imageio/base/uncodable.h"
#include "imageio/streams/compression.h"
#include "imageio/streams/corrections.h"
#include "imageio/streams/deflate/exact.h"
#include "imageio/streams/filters/ascii.h"
#include "imageio/streams/lzw.h"
#include "imageio/streams/row_filters.h"

namespace qcodec {

namespace {

// RunLength is PackBits, but for this header, which there stands for nothing.
constexpr std::uint8_t kRunLengthEnd = 128;

void check_expansion(std::uint64_t size, std::size_t max_size) {
  if (size > max_size) throw Uncodable("a stream expands too far");
}

// Of the packets that are whole.
std::uint64_t run_length_size(ByteView code) {
  std::uint64_t size = 0;
  while (!code.empty() && code[0] != kRunLengthEnd) {
    const bool is_run = code[0] > kRunLengthEnd;
    const std::size_t packet_size = is_run ? 2 : code[0] + 2;
    if (packet_size > code.size()) break;
    size += is_run ? 257 - code[0] : code[0] + 1;
    code = code.subspan(packet_size);
  }
  return size;
}

// RunLength and LZW treat the data as a strip of one row.
RowFormat one_row(FilterKind kind, std::size_t size) {
  return {.compression = kind == FilterKind::run_length ? Compression::packbits : Compression::lzw,
          .bits = 8 * size,
          .rows = 1,
          .late_change = kind == FilterKind::late_lzw};
}

FilterTrace undo_as_row(FilterKind kind, ByteView code, std::size_t max_size) {
  const std::uint64_t size = kind == FilterKind::run_length
                                 ? run_length_size(code)
                                 : lzw_data_size(code, kind == FilterKind::late_lzw);
  check_expansion(size, max_size);
  const MemorySource source(code);
  PieceReader input(source, {0, code.size()});
  const RowFormat format = one_row(kind, size);
  const auto decoder = codec_of(format.compression).decoder(format, input);
  Bytes data(size);
  decoder->read_row(data);
  return {std::move(data), decoder->finish().corrections};
}

Bytes apply_as_row(FilterKind kind, ByteView data, ByteView corrections) {
  if (data.empty()) return {};
  MemoryStore code;
  BitWriter output(code);
  const RowFormat format = one_row(kind, data.size());
  const auto encoder = codec_of(format.compression).encoder(format, corrections, output);
  encoder->write_row(data);
  encoder->finish();
  if (kind == FilterKind::run_length) output.put(kRunLengthEnd, 8);
  output.finish();
  return code.take();
}

FilterTrace undo_flate(ByteView code, std::size_t max_size, Wanted wanted) {
  if (wanted == Wanted::data) return {deflate::inflate(code, max_size).data};
  deflate::Traced traced = deflate::trace(code, max_size);
  return {std::move(traced.data), std::move(traced.corrections), traced.stream_size};
}

std::size_t pel_bytes(const Filter& filter) { return divide_up(filter.colours * filter.bits, 8); }

FilterTrace undo_png_predictor(const Filter& filter, ByteView code) {
  code = code.first(code.size() - code.size() % (filter.row_bytes() + 1));
  if (code.empty()) return {};
  auto [rows, choices] = unfilter_rows(code, filter.row_bytes(), pel_bytes(filter));
  return {std::move(rows), std::move(choices), code.size()};
}

Bytes apply_png_predictor(const Filter& filter, ByteView data, ByteView corrections) {
  if (data.size() % filter.row_bytes() != 0) throw_damaged("a predictor's rows are not whole");
  return data.empty() ? Bytes()
                      : refilter_rows(data, corrections, filter.row_bytes(), pel_bytes(filter));
}

// Adds `amount` to a row's sample, whose `bits` are 1, 2, 4, 8 or 16, and returns the sum.
unsigned add_to_sample(std::uint8_t* row, std::size_t index, int bits, unsigned amount) {
  if (bits == 8) return row[index] += amount;
  if (bits == 16) {
    const unsigned sum = (row[2 * index] << 8 | row[2 * index + 1]) + amount;
    row[2 * index] = sum >> 8;
    row[2 * index + 1] = sum;
    return sum;
  }
  std::uint8_t& byte = row[index * bits / 8];
  const unsigned shift = 8 - bits - index * bits % 8;
  const unsigned mask = ((1U << bits) - 1) << shift;
  const unsigned sum = (byte >> shift) + amount;
  byte = (byte & ~mask) | (sum << shift & mask);
  return sum;
}

// Gives each sample of the whole rows less the one a pel to its left, or undoes that.
Bytes tiff_predict(const Filter& filter, ByteView input, bool undo) {
  Bytes bytes(input.begin(), input.end());
  const std::size_t row_bytes = filter.row_bytes();
  const std::size_t samples = std::size_t{1} * filter.columns * filter.colours;
  for (std::size_t start = 0; start + row_bytes <= bytes.size(); start += row_bytes) {
    for (int colour = 0; colour < filter.colours; ++colour) {
      unsigned left = 0;
      for (std::size_t i = colour; i < samples; i += filter.colours) {
        const unsigned result = add_to_sample(&bytes[start], i, filter.bits, undo ? left : -left);
        left = undo ? result : result + left;
      }
    }
  }
  return bytes;
}

// The corrections are what comes before the part.
FilterTrace undo_excerpt(Extent part, ByteView code) {
  if (!part.within(code.size())) throw_bad_data("an inline image ends early");
  const auto start = code.begin() + static_cast<std::ptrdiff_t>(part.offset);
  return {{start, start + static_cast<std::ptrdiff_t>(part.size)},
          {code.begin(), start},
          static_cast<std::size_t>(part.end())};
}

Bytes apply_excerpt(ByteView data, ByteView corrections) {
  Bytes code(corrections.begin(), corrections.end());
  append(code, data);
  return code;
}

Bytes whole_code(const Filter& filter, ByteView data, ByteView corrections, std::size_t max_size) {
  switch (filter.kind) {
    case FilterKind::ascii_hex:
      return apply_hex(data, corrections, max_size);
    case FilterKind::ascii85:
      return apply_ascii85(data, corrections, max_size);
    case FilterKind::flate:
      return deflate::rebuild(data, corrections);
    case FilterKind::png_predictor:
      return apply_png_predictor(filter, data, corrections);
    case FilterKind::tiff_predictor:
      return tiff_predict(filter, data, false);
    case FilterKind::excerpt:
      return apply_excerpt(data, corrections);
    default:
      return apply_as_row(filter.kind, data, corrections);
  }
}

// The corrections of the simpler filters do not cover every encoder, nor every way to end.
std::size_t replayed_size(const Filter& filter, ByteView code, const FilterTrace& trace) {
  try {
    return common_prefix(code, whole_code(filter, trace.data, trace.corrections, code.size()));
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::damaged) throw;
    throw Unreplayable();
  }
}

}  // namespace

FilterTrace undo_filter(const Filter& filter, ByteView code, std::size_t max_size, Wanted wanted) {
  FilterTrace trace;
  switch (filter.kind) {
    case FilterKind::flate:
      return undo_flate(code, max_size, wanted);
    case FilterKind::png_predictor:
      return undo_png_predictor(filter, code);
    case FilterKind::tiff_predictor:
      return {tiff_predict(filter, code, true), {}, code.size()};
    case FilterKind::excerpt:
      return undo_excerpt(filter.part, code);
    case FilterKind::ascii_hex:
      trace = undo_hex(code);
      break;
    case FilterKind::ascii85:
      trace = undo_ascii85(code);
      break;
    default:
      trace = undo_as_row(filter.kind, code, max_size);
  }
  check_expansion(trace.data.size(), max_size);
  if (wanted == Wanted::corrections) trace.size = replayed_size(filter, code, trace);
  return trace;
}

Bytes apply_filter(const Filter& filter, ByteView data, ByteView corrections,
                   std::size_t max_size) {
  Bytes code = whole_code(filter, data, corrections, max_size);
  code.resize(std::min(code.size(), max_size));
  return code;
}

}  // namespace qcodec
