#include "imageio/pdf/rest.h"

#include <algorithm>

#include "imageio/base/printable.h"
#include "imageio/base/recipe.h"
#include "imageio/base/uncodable.h"
#include "imageio/pdf/format.h"

namespace qcodec::pdf {

namespace {

// The format's bound on a record, and on what each of its filters gives.
constexpr std::size_t kMaxRecord = 1 << 25;

constexpr std::size_t kMaxPlainBytes = 1 << 20;  // In a record.
constexpr std::size_t kMaxStreamBytes = kMaxRecord / 4;
constexpr std::size_t kMostTallyItems = 64;

template <typename Fields>
void transfer(Fields& fields, FieldsOf<Fields, std::vector<CarriedBytes>>& tally) {
  fields.count(tally, kMostTallyItems, "the length of a tally");
  for (auto& item : tally) {
    Bytes words(item.what.begin(), item.what.end());
    fields.sized(words, "a tally's words");
    if constexpr (Fields::kReading) item.what = printable(std::string(words.begin(), words.end()));
    fields.number(item.bytes, 0, INT64_MAX, "a tally's count");
  }
}

// A stretch of a gap: a whole stream that has filters, or else any bytes.
struct RestPiece {
  Extent extent;
  const Stream* stream = nullptr;
};

// Calls `visit` for each stream that lies wholly in the gap.
template <typename Visit>
void for_each_stream(const Survey& survey, Extent gap, Visit visit) {
  for (auto next = survey.streams.lower_bound(gap.offset);
       next != survey.streams.end() && next->second.extent.end() <= gap.end(); ++next) {
    visit(next->second);
  }
}

// Largest first.
std::vector<CarriedBytes> tally_of(const Survey& survey, const std::vector<Extent>& gaps) {
  std::map<std::string_view, std::uint64_t> counts;
  for (const Extent& gap : gaps) {
    counts[survey.remainder] += gap.size;
    for_each_stream(survey, gap, [&](const Stream& stream) {
      counts[survey.remainder] -= stream.extent.size;
      counts[stream.content] += stream.extent.size;
    });
  }
  std::vector<CarriedBytes> tally;
  tally.reserve(counts.size());
  for (const auto& [what, bytes] : counts) tally.push_back({std::string(what), bytes});
  std::ranges::stable_sort(tally, std::greater{}, &CarriedBytes::bytes);
  return tally;
}

std::vector<RestPiece> cut_into_pieces(const Survey& survey, const std::vector<Extent>& gaps) {
  std::vector<RestPiece> pieces;
  for (const Extent& gap : gaps) {
    std::uint64_t position = gap.offset;
    const auto add_plain_until = [&](std::uint64_t end) {
      for (; position < end; position = pieces.back().extent.end())
        pieces.push_back({{position, std::min<std::uint64_t>(end - position, kMaxPlainBytes)}});
    };
    for_each_stream(survey, gap, [&](const Stream& stream) {
      if (stream.filters.empty() || stream.extent.size > kMaxStreamBytes) return;
      add_plain_until(stream.extent.offset);
      pieces.push_back({stream.extent, &stream});
      position = stream.extent.end();
    });
    add_plain_until(gap.end());
  }
  return pieces;
}

void add_record(FieldWriter& records, const Layers& layers, ByteView data) {
  FieldWriter record;
  transfer_layers(record, layers);
  record.fixed(data, "a record's data");
  records.sized(record.take(), "a record");
}

// A short stream gains from being packed beside its like, which no trial of its own would show. A
// long one is tried first, as finding its corrections takes much longer.
std::optional<Unwrapped> unwrap_if_it_gains(const Bytes& code, std::span<const Filter> filters) {
  constexpr std::size_t kLongestUntried = 1 << 15;
  constexpr std::size_t kMostExpansion = 1024;
  constexpr std::size_t kUsualOverhead = 16;

  // What a predictor has left is the easier to pack.
  if (filters.back().is_predictor()) filters = filters.first(filters.size() - 1);
  const std::size_t max_size = std::min(kMaxStreamBytes, kMostExpansion * code.size());
  try {
    std::size_t packed_size = code.size() - code.size() / 8;
    if (code.size() > kLongestUntried) {
      packed_size = pack_bytes(unwrap(code, filters, max_size, Wanted::data).data, kPacking).size();
      if (packed_size >= code.size()) return std::nullopt;
    }
    Unwrapped stream = unwrap(code, filters, max_size, Wanted::corrections);
    if (packed_size + stream.overhead() < stream.layers[0].size + kUsualOverhead) return stream;
  } catch (const Uncodable&) {
    // Whatever is wrong with it, it returns as it is.
  }
  return std::nullopt;
}

Bytes records_of(const ByteSource& file, const RestPiece& piece) {
  const Bytes bytes = file.read(piece.extent.offset, piece.extent.size);
  ByteView plain = bytes;
  FieldWriter records;
  if (const auto stream =
          piece.stream ? unwrap_if_it_gains(bytes, piece.stream->filters) : std::nullopt) {
    add_record(records, stream->layers, stream->data);
    plain = plain.subspan(stream->layers[0].size);
  }
  if (!plain.empty()) add_record(records, {}, plain);
  return records.take();
}

Bytes bytes_of_record(ByteView record) {
  FieldReader fields(record);
  Layers layers;
  transfer_layers(fields, layers);
  if (std::ranges::any_of(layers, [](const Layer& layer) { return layer.size > kMaxRecord; }))
    throw_damaged("a stream in the rest is too long");
  return rewrap(layers, {fields.rest().begin(), fields.rest().end()}, kMaxRecord);
}

}  // namespace

void write_rest(const ByteSource& file, const Survey& survey, const std::vector<Extent>& gaps,
                ByteSink& rest, Workers& workers) {
  std::uint64_t written = 0;
  const auto write = [&](ByteView bytes) {
    rest.write(bytes);
    written += bytes.size();
  };
  FieldWriter tally;
  transfer(tally, tally_of(survey, gaps));
  FieldWriter records;
  records.sized(tally.take(), "a record");
  write(records.take());

  const std::vector<RestPiece> pieces = cut_into_pieces(survey, gaps);
  workers.in_order(
      pieces.size(), [&](std::size_t i) { return records_of(file, pieces[i]); },
      [&](std::size_t /*i*/, const Bytes& bytes) { write(bytes); });

  // A rest of the source's own size would be taken for the source.
  if (written == file.size()) {
    FieldWriter filler;
    add_record(filler, {}, {});
    write(filler.take());
  }
}

RestReader::RestReader(const Reader& qci) : input_(qci.rest(), {0, qci.rest().size()}) {
  const Bytes record = next_record();
  FieldReader fields(record);
  transfer(fields, tally_);
  fields.finish("a tally");
}

Bytes RestReader::next_record() {
  constexpr std::size_t kLongestNumber = 10;
  Bytes number;
  while (!is_exhausted() && (number.empty() || number.back() >= 0x80) &&
         number.size() < kLongestNumber) {
    number.push_back(input_.take(1)[0]);
  }
  const std::uint64_t size = next_number(FieldReader(number), "a record's size");
  if (size > kMaxRecord || size > input_.size() - input_.position())
    throw_damaged("a record is too long");
  Bytes record(size);
  input_.read(record);
  return record;
}

void RestReader::read_ahead(Workers& workers) {
  constexpr std::size_t kBatchBytes = 1 << 20;
  const std::size_t most_records = std::size_t{8} * workers.threads();
  std::vector<Bytes> records;
  for (std::size_t bytes = 0;
       !is_exhausted() && bytes < kBatchBytes && records.size() < most_records;) {
    bytes += records.emplace_back(next_record()).size();
  }
  workers.in_order(
      records.size(), [&](std::size_t i) { return bytes_of_record(records[i]); },
      [&](std::size_t /*i*/, Bytes bytes) {
        if (!bytes.empty()) ready_.push_back(std::move(bytes));
      });
}

void RestReader::copy(std::uint64_t count, ByteSink& sink, Workers& workers) {
  while (count > 0) {
    while (ready_.empty()) {
      if (is_exhausted()) throw_misfit();
      read_ahead(workers);
    }
    const ByteView left = ByteView(ready_.front()).subspan(taken_);
    const std::size_t size = std::min<std::uint64_t>(count, left.size());
    sink.write(left.first(size));
    count -= size;
    taken_ = size < left.size() ? taken_ + size : 0;
    if (taken_ == 0) ready_.pop_front();
  }
}

void RestReader::finish() {
  if (!ready_.empty()) throw_misfit();
  while (!is_exhausted()) {
    if (!bytes_of_record(next_record()).empty()) throw_misfit();
  }
}

}  // namespace qcodec::pdf
