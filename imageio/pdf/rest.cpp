#include "imageio/pdf/rest.h"

#include <algorithm>

#include "imageio/base/carried_bytes.h"
#include "imageio/base/uncodable.h"
#include "imageio/pdf/format.h"
#include "imageio/streams/filters/record.h"

namespace qcodec::pdf {

namespace {

constexpr std::size_t kMaxPlainBytes = 1 << 20;  // In a record.
constexpr std::size_t kMaxStreamBytes = kMaxRecord / 4;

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
Inventory inventory_of(const Survey& survey, const std::vector<Extent>& gaps) {
  std::map<std::string_view, std::uint64_t> counts;
  for (const Extent& gap : gaps) {
    counts[survey.remainder] += gap.size;
    for_each_stream(survey, gap, [&](const Stream& stream) {
      counts[survey.remainder] -= stream.extent.size;
      counts[stream.content] += stream.extent.size;
    });
  }
  Inventory inventory;
  inventory.reserve(counts.size());
  for (const auto& [what, bytes] : counts) inventory.push_back({std::string(what), bytes});
  std::ranges::stable_sort(inventory, std::greater{}, &CarriedBytes::bytes);
  return inventory;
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
  records.sized(write_record(layers, data), "a record");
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

}  // namespace

void write_rest(const ByteSource& file, const Survey& survey, const std::vector<Extent>& gaps,
                ByteSink& rest, Workers& workers) {
  std::uint64_t written = 0;
  const auto write = [&](ByteView bytes) {
    rest.write(bytes);
    written += bytes.size();
  };
  FieldWriter records;
  records.sized(write_inventory(inventory_of(survey, gaps)), "a record");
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

}  // namespace qcodec::pdf
