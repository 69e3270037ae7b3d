#include "imageio/pdf/rest.h"

#include <algorithm>

#include <array>
#include "imageio/base/inventory.h"
#include "imageio/base/uncodable.h"
#include "imageio/pdf/format.h"
#include "imageio/streams/filters/bundle.h"

namespace qcodec::pdf {

namespace {

constexpr std::size_t kMaxPlainBytes = 1 << 16;  // In a record.
constexpr std::size_t kMaxStreamBytes = kMaxRecord / 4;

// A stretch of a gap: a whole stream that has filters, or else any bytes.
struct RestPiece {
  Extent extent;
  const Stream* stream = nullptr;
};

using Pieces = std::vector<RestPiece>;

// Each has bundles of its own, in this order. Like packs better with like, and a lost bundle of
// one page's contents leaves what all pages need.
enum Role { kStructure, kFont, kContents, kRoles };
static_assert(kRoles <= kMostInterleavedBundles);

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
  Inventory inventory{{}, survey.page_count};
  for (const auto& [what, bytes] : counts) inventory.carried.push_back({std::string(what), bytes});
  std::ranges::stable_sort(inventory.carried, std::greater{}, &CarriedBytes::bytes);
  return inventory;
}

// By the words of its dictionary. A mistake costs no more than a few bytes.
Role role_of(const ByteSource& file, const Stream& stream) {
  constexpr std::uint64_t kLongestDictionary = 400;
  constexpr std::uint64_t kShortestContents = 256;  // Less is not worth a place of its own.
  if (stream.extent.size < kShortestContents) return kStructure;
  const std::uint64_t size = std::min(stream.extent.offset, kLongestDictionary);
  const Bytes before = file.read(stream.extent.offset - size, size);
  std::string_view words(reinterpret_cast<const char*>(before.data()), before.size());
  if (const std::size_t start = words.rfind(" obj"); start != std::string_view::npos)
    words.remove_prefix(start);
  const auto has = [&](std::string_view word) {
    return words.find(word) != std::string_view::npos;
  };
  if (has("/ObjStm") || has("/XRef")) return kStructure;
  return has("/Length1") || has("Type1C") || has("Type0C") || has("/OpenType") ? kFont : kContents;
}

std::array<Pieces, kRoles> cut_into_pieces(const ByteSource& file, const Survey& survey,
                                           const std::vector<Extent>& gaps) {
  constexpr std::uint64_t kLeastToDivide = 1 << 16;  // Less packs into a few sectors anyway.
  const bool divides = total_size(gaps) >= kLeastToDivide;
  std::array<Pieces, kRoles> pieces;
  for (const Extent& gap : gaps) {
    std::uint64_t position = gap.offset;
    const auto add_plain_until = [&](std::uint64_t end, Role role) {
      for (; position < end; position = pieces[role].back().extent.end())
        pieces[role].push_back(
            {{position, std::min<std::uint64_t>(end - position, kMaxPlainBytes)}});
    };
    for_each_stream(survey, gap, [&](const Stream& stream) {
      const Role role = divides ? role_of(file, stream) : kStructure;
      const bool is_plain = stream.filters.empty() || stream.extent.size > kMaxStreamBytes;
      if (is_plain && role == kStructure) return;
      add_plain_until(stream.extent.offset, kStructure);
      if (is_plain) return add_plain_until(stream.extent.end(), role);
      pieces[role].push_back({stream.extent, &stream});
      position = stream.extent.end();
    });
    add_plain_until(gap.end(), kStructure);
  }
  return pieces;
}

// A lost sector takes a bundle's pieces with it from there on, but longer bundles pack better. So
// the pages' contents are cut in shares, and not what every page needs anyway.
std::uint64_t bundle_limit(Role role, const Pieces& pieces, std::uint32_t pages) {
  constexpr std::uint64_t kLeast = 1 << 16;
  constexpr std::uint64_t kMost = 1 << 20;
  constexpr std::uint32_t kMostShares = 8;
  if (role != kContents) return kMost;
  std::uint64_t size = 0;
  for (const RestPiece& piece : pieces) size += piece.extent.size;
  return std::clamp(size / std::clamp<std::uint32_t>(pages, 1, kMostShares), kLeast, kMost);
}

std::vector<Pieces> plan_bundles(const std::array<Pieces, kRoles>& by_role, std::uint32_t pages) {
  std::vector<Pieces> bundles;
  for (const Role role : {kStructure, kFont, kContents}) {
    const Pieces& pieces = by_role[role];
    const std::uint64_t limit = bundle_limit(role, pieces, pages);
    std::uint64_t size = limit;
    for (const RestPiece& piece : pieces) {
      if (size >= limit) {
        bundles.emplace_back();
        size = 0;
      }
      bundles.back().push_back(piece);
      size += piece.extent.size;
    }
  }
  return bundles;
}

Unwrapped unwrap_for_packing(const Bytes& code, std::span<const Filter> filters, Wanted wanted) {
  constexpr std::size_t kMostExpansion = 1024;
  // What a predictor has left is the easier to pack.
  if (filters.back().is_predictor()) filters = filters.first(filters.size() - 1);
  return unwrap(code, filters, std::min(kMaxStreamBytes, kMostExpansion * code.size()), wanted);
}

std::size_t pack_on_trial(const Bytes& code, std::span<const Filter> filters) {
  return pack_bytes(unwrap_for_packing(code, filters, Wanted::data).data, kPacking).size();
}

// A short stream gains from being packed beside its like, which no trial of its own would show. A
// long one is tried first, as finding its corrections takes much longer.
std::optional<Unwrapped> unwrap_if_it_gains(const Bytes& code, std::span<const Filter> filters) {
  constexpr std::size_t kLongestUntried = 1 << 15;
  constexpr std::size_t kUsualOverhead = 16;
  try {
    std::size_t packed_size = code.size() - code.size() / 8;
    if (code.size() > kLongestUntried) {
      packed_size = pack_on_trial(code, filters);
      if (packed_size >= code.size()) return std::nullopt;
    }
    Unwrapped stream = unwrap_for_packing(code, filters, Wanted::corrections);
    if (packed_size + stream.overhead() < stream.layers[0].size + kUsualOverhead) return stream;
  } catch (const Uncodable&) {
    // Whatever is wrong with it, it returns as it is.
  }
  return std::nullopt;
}

std::vector<PlacedRecord> records_of(const ByteSource& file, const RestPiece& piece) {
  const Bytes bytes = file.read(piece.extent.offset, piece.extent.size);
  std::vector<PlacedRecord> records;
  std::uint64_t done = 0;
  if (const auto stream =
          piece.stream ? unwrap_if_it_gains(bytes, piece.stream->filters) : std::nullopt) {
    done = stream->layers[0].size;
    if (done > 0)
      records.push_back({{piece.extent.offset, done}, write_record(stream->layers, stream->data)});
  }
  if (done < bytes.size()) {
    records.push_back({{piece.extent.offset + done, bytes.size() - done},
                       write_record({}, ByteView(bytes).subspan(done))});
  }
  return records;
}

// One bundle, or several if the streams inflate to much.
std::vector<Bytes> make_bundles(const ByteSource& file, const Pieces& pieces,
                                const Packing& packing, Workers& workers) {
  constexpr std::size_t kFullBundle = 4 << 20;  // As far back as zstd looks.
  std::vector<Bytes> sections;
  std::vector<PlacedRecord> records;
  std::size_t size = 0;
  workers.in_order(
      pieces.size(), [&](std::size_t i) { return records_of(file, pieces[i]); },
      [&](std::size_t i, std::vector<PlacedRecord> more) {
        for (PlacedRecord& record : more) {
          size += record.record.size();
          records.push_back(std::move(record));
        }
        if (size < kFullBundle && i + 1 < pieces.size()) return;
        sections.push_back(make_bundle(std::exchange(records, {}), packing));
        size = 0;
      });
  return sections;
}

}  // namespace

std::uint64_t packed_size_of(const ByteSource& file, Extent stream,
                             std::span<const Filter> filters) {
  if (stream.size > kMaxStreamBytes) return stream.size;
  try {
    return std::min<std::uint64_t>(stream.size,
                                   pack_on_trial(file.read(stream.offset, stream.size), filters));
  } catch (const Uncodable&) {
    return stream.size;
  }
}

void write_rest(const ByteSource& file, const Survey& survey, const std::vector<Extent>& gaps,
                const Packing& packing, Writer& writer, Workers& workers) {
  const std::vector<Pieces> plan =
      plan_bundles(cut_into_pieces(file, survey, gaps), survey.page_count);
  workers.in_order(
      plan.size(), [&](std::size_t i) { return make_bundles(file, plan[i], packing, workers); },
      [&](std::size_t /*i*/, const std::vector<Bytes>& sections) {
        for (const Bytes& section : sections) writer.add_tail_section(section);
      });
  writer.add_tail_section(
      make_section(SectionType::inventory, write_inventory(inventory_of(survey, gaps))));
}

}  // namespace qcodec::pdf
