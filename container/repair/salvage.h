#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "container/groups/decoder.h"
#include "container/index.h"
#include "container/page_header.h"
#include "container/repair/row_state.h"
#include "container/repair/salvaged_bytes.h"
#include "container/streams/stream_table.h"
#include "container/stripe.h"
#include "container/workers.h"

namespace qcodec {

struct LostRows {
  int plane = 0;  // 0 for the image, with all its colours, and 1 for its alpha.
  int first = 0;
  int count = 0;
  bool unverified = false;  // They were decoded from a damaged stripe, and are kept.
  bool estimated = false;   // Only a colour is lost, and is guessed from the others.

  bool operator==(const LostRows&) const = default;
};

struct SalvagedPage {
  Page page;  // Lost rows are white.
  std::vector<LostRows> lost;
};

struct FoundRecipe {
  Section section;
  std::optional<std::size_t> page;  // Known only if the section before it is whole.
};

// Finds what is left in a damaged .qci by scanning it, without relying on its index.
class Salvager {
 public:
  // `lost_sectors` are those that parity has shown to be wrong, in order.
  explicit Salvager(const ByteSource& file, const DecodingOptions& options = {},
                    std::vector<std::uint64_t> lost_sectors = {});

  const ByteSource& file() const { return file_; }
  const DecodingOptions& options() const { return options_; }

  // Nothing if it is lost.
  const std::optional<Index>& index() const { return index_; }

  // As the index gives it or, where that is lost, up to the last page of which anything is left.
  std::size_t page_count() const { return page_count_; }

  // Nothing if the page's header is lost.
  std::optional<SalvagedPage> page(std::size_t number, Workers& workers) const;

  // Of a file without pages, its whole source, and of others the rest of the source.
  SalvagedBytes bytes() const;

  // With those of their sections that are intact.
  const StreamTable& streams() const { return streams_; }

  // Those that are intact, in the order of the file.
  const std::vector<FoundRecipe>& recipes() const { return recipes_; }
  Bytes recipe(const FoundRecipe& found) const;

  // Those that say where they belong in the source, damaged or not.
  const std::vector<FoundSection>& placed_sections() const { return placed_; }

  // Up to the damage, where anything shows its place.
  Bytes sound_payload(const FoundSection& found) const;

 private:
  void note(const FoundSection& found);
  void note_part_of_page(const FoundSection& found);
  PageHeader header(std::size_t page) const;
  const Section& intact_stripe(const StripeAddress& address) const;
  Bytes intact_payload(const StripeAddress& address) const;
  std::unique_ptr<ModelMemory> memory_before(std::size_t page, ModelId model) const;
  void decode_payload(ByteView payload, const StripeAddress& address, const PlaneCoding& coding,
                      RasterSpan rows) const;
  std::size_t sound_bytes(const Section& section, ByteView payload) const;
  RowStates recover_plane(const PageHeader& header, int plane, RasterSpan pels,
                          Workers& workers) const;
  RowStates recover(const StripeAddress& address, const PageHeader& header, RasterSpan rows,
                    unsigned threads) const;

  const ByteSource& file_;
  DecodingOptions options_;
  std::vector<std::uint64_t> lost_sectors_;
  StreamTable streams_;
  std::optional<Index> index_;
  std::uint64_t index_offset_ = 0;
  std::size_t page_count_ = 0;
  std::map<std::size_t, Section> headers_;
  std::map<StripeAddress, FoundSection> stripes_;
  std::optional<std::size_t>
      last_page_;  // Of the section just noted, if it is a page's and intact.
  std::vector<FoundRecipe> recipes_;
  std::vector<FoundSection> placed_;
  std::vector<FoundSection> pieces_;
  std::optional<FoundSection> stored_;
  mutable std::optional<GroupDecoder> groups_;
};

}  // namespace qcodec
