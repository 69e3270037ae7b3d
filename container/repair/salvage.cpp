#include "container/repair/salvage.h"

#include <algorithm>

#include "container/blank_page.h"
#include "container/model_table.h"
#include "container/packed_bytes.h"
#include "container/repair/lost_colours.h"
#include "container/repair/partial_stripe.h"
#include "container/repair/succeeds.h"
#include "models/raster/operations.h"

namespace qcodec {

namespace {

void note_losses(const RowStates& states, int plane, std::vector<LostRows>& lost) {
  for (auto run = states.begin(); run != states.end();) {
    const RowState state = *run;
    const auto end = std::find_if(run, states.end(), [&](RowState next) { return next != state; });
    if (state != RowState::verified) {
      lost.push_back({plane, static_cast<int>(run - states.begin()), static_cast<int>(end - run),
                      state == RowState::unverified, state == RowState::estimated});
    }
    run = end;
  }
}

// No stripe has more code, so a damaged header that claims more is not believed.
std::uint64_t most_code_for(const RasterShape& rows) { return 4 * rows.bytes() + (1 << 16); }

}  // namespace

Salvager::Salvager(const ByteSource& file, const DecodingOptions& options,
                   std::vector<std::uint64_t> lost_sectors)
    : file_(file),
      options_(options),
      lost_sectors_(std::move(lost_sectors)),
      streams_(file, options) {
  SectionScanner scanner(file);
  while (!index_) {
    const std::optional<FoundSection> found = scanner.next();
    if (!found) break;
    succeeds([&] { note(*found); });
  }
  if (index_) page_count_ = index_->page_sizes.size();
  options.limits.check_pages(page_count_);
  options.limits.check_pels(page_count_, [&](std::size_t page) {
    return headers_.contains(page) ? header(page).info.shape : RasterShape{};
  });
  groups_.emplace(
      GroupDecoder::Pages{page_count_, [this](std::size_t page) { return header(page); },
                          [this](std::size_t page) { return intact_payload({page}); }},
      options);
}

void Salvager::note(const FoundSection& found) {
  const Section& section = found.section;
  const std::optional<std::size_t> page_before = std::exchange(last_page_, std::nullopt);
  if (section.type == SectionType::rest) {
    pieces_.push_back(found);
  } else if (section.is_placed()) {
    if (!pieces_.empty()) return;
    placed_.push_back(found);
    if (found.intact && StreamTable::takes(section)) streams_.add(section);
  } else if (section.type == SectionType::recipe) {
    if (found.intact && pieces_.empty())
      recipes_.push_back({section, found.after_gap ? std::nullopt : page_before});
  } else if (section.type == SectionType::stored_source) {
    if (section.offset == kFirstSectionOffset) stored_ = found;
  } else if (section.type == SectionType::index && found.intact) {
    index_ = read_index(file_, section, options_.limits);
    index_offset_ = section.offset;
  } else if (pieces_.empty()) {  // A page among the pieces is that of a .qci inside the source.
    note_part_of_page(found);
  }
}

void Salvager::note_part_of_page(const FoundSection& found) {
  const Section& section = found.section;
  if (section.type == SectionType::stripe) {
    const StripeAddress address =
        read_stripe_address(read_unchecked(file_, section, kMaxStripeAddressSize));
    FoundSection& known = stripes_.try_emplace(address, found).first->second;
    if (found.intact && !known.intact) known = found;
    if (found.intact) last_page_ = address.page;
  } else if (section.type == SectionType::page && found.intact) {
    const std::size_t number = read_page_header(read_payload(file_, section)).number;
    headers_.try_emplace(number, section);
    last_page_ = number;
  }
  if (last_page_) page_count_ = std::max(page_count_, *last_page_ + 1);
}

PageHeader Salvager::header(std::size_t page) const {
  const auto found = headers_.find(page);
  if (found == headers_.end()) throw_damaged("the header is lost");
  return read_page_header(read_payload(file_, found->second));
}

const Section& Salvager::intact_stripe(const StripeAddress& address) const {
  const auto found = stripes_.find(address);
  if (found == stripes_.end() || !found->second.intact) throw_damaged("a stripe is lost");
  return found->second.section;
}

Bytes Salvager::intact_payload(const StripeAddress& address) const {
  return read_payload(file_, intact_stripe(address));
}

// Made afresh for each use, since decoding adds to it.
std::unique_ptr<ModelMemory> Salvager::memory_before(std::size_t page, ModelId model) const {
  const std::vector<std::size_t> pages = groups_->earlier_pages(page);
  // Fail first, or each of a group's damaged stripes would have its start decoded again.
  for (const std::size_t earlier : pages) intact_stripe({earlier});
  std::unique_ptr<ModelMemory> memory = image_model(model).make_memory(options_.target);
  for (const std::size_t earlier : pages) {
    const PageHeader its_header = header(earlier);
    options_.limits.check_page(its_header.info.shape, 1);
    Raster pels = blank_plane(its_header.info.shape);
    decode_stripe(intact_payload({earlier}), {earlier}, its_header.planes[0], pels.span(),
                  options_.target, memory.get());
  }
  return memory;
}

void Salvager::decode_payload(ByteView payload, const StripeAddress& address,
                              const PlaneCoding& coding, RasterSpan rows) const {
  const auto memory = coding.follows == 0 ? nullptr : memory_before(address.page, coding.model);
  decode_stripe(payload, address, coding, rows, options_.target, memory.get());
}

// How much of a damaged payload comes before the damage. All of it, if nothing shows where that is.
std::size_t Salvager::sound_bytes(const Section& section, ByteView payload) const {
  const std::uint64_t sound = find_zeroed_run(payload).value_or(payload.size());
  // Not the sector in which the payload starts, since the section's header has survived there.
  const auto lost = std::ranges::upper_bound(lost_sectors_, section.payload_offset / kSectorSize);
  if (lost == lost_sectors_.end()) return sound;
  return std::min(sound, *lost * kSectorSize - section.payload_offset);
}

RowStates Salvager::recover(const StripeAddress& address, const PageHeader& header, RasterSpan rows,
                            unsigned threads) const {
  std::vector states(rows.height, RowState::lost);
  const auto found = stripes_.find(address);
  if (found == stripes_.end()) return states;
  const auto& [section, intact, after_gap] = found->second;
  if (intact) {
    const bool decoded = succeeds([&] {
      if (address.plane == 0 && header.can_join_group()) {
        return groups_->decode(address.page, rows, threads);
      }
      decode_payload(intact_payload(address), address, header.planes[address.plane], rows);
    });
    if (decoded) std::ranges::fill(states, RowState::verified);
    return states;
  }
  Bytes payload = read_unchecked(file_, section, most_code_for(rows));
  const std::size_t sound = sound_bytes(section, payload);
  payload.resize(std::min(section.payload_size, most_code_for(rows)));
  const std::vector<bool> kept =
      decode_partly(std::move(payload), sound, header.planes[address.plane], rows,
                    [&](ByteView code, const PlaneCoding& coding, RasterSpan seen) {
                      decode_payload(code, address, coding, seen);
                    });
  for (int y = 0; y < rows.height; ++y) {
    if (kept[y]) states[y] = RowState::unverified;
  }
  return states;
}

RowStates Salvager::recover_plane(const PageHeader& header, int plane, RasterSpan pels,
                                  Workers& workers) const {
  const PlaneCoding& coding = header.planes[plane];
  RowStates states(pels.height, RowState::verified);
  if (coding.uniform()) fill(pels, coding.levels[0]);
  workers.for_each(coding.stripe_count(pels), [&](int i) {
    const RowStates stripe =
        recover({header.number, plane, i}, header, coding.stripe(pels, i), workers.threads());
    std::ranges::copy(stripe, states.begin() + coding.band(pels, i).first);
  });
  const int white = white_sample(header.info, plane);
  for (int y = 0; y < pels.height; ++y) {
    if (states[y] == RowState::lost) fill(pels.rows(y, 1), white);
  }
  return states;
}

std::optional<SalvagedPage> Salvager::page(std::size_t number, Workers& workers) const {
  if (!headers_.contains(number)) return std::nullopt;
  const PageHeader its_header = header(number);
  SalvagedPage salvaged{blank_page(its_header.info, options_.limits), {}};
  Page& page = salvaged.page;
  if (page.info.is_carried()) return salvaged;

  std::vector<RowStates> planes(page.planes.size());
  for (int plane = 0; plane < std::ssize(planes); ++plane)
    planes[plane] = recover_plane(its_header, plane, page.planes[plane].span(), workers);
  const auto colours = std::span(planes).first(page.info.channels.colours());
  note_losses(page.is_colour()
                  ? combine_colours(its_header, colours, page, options_.target, workers)
                  : planes[0],
              0, salvaged.lost);
  if (page.info.channels.extra) note_losses(planes.back(), 1, salvaged.lost);
  return salvaged;
}

Bytes Salvager::recipe(const FoundRecipe& found) const {
  return unpack_bytes(read_payload(file_, found.section), options_.limits.max_recipe_bytes());
}

Bytes Salvager::sound_payload(const FoundSection& found) const {
  Bytes payload = read_unchecked(file_, found.section, options_.limits.max_recipe_bytes());
  if (!found.intact) payload.resize(std::min(payload.size(), sound_bytes(found.section, payload)));
  return payload;
}

SalvagedBytes Salvager::bytes() const {
  if (stored_) return salvage_stored(file_, *stored_, lost_sectors_);
  if (!index_) return salvage_rest(file_, pieces_, std::nullopt);
  const std::uint64_t tail = index_offset_ - index_->tail_size;
  if (page_count_ == 0 && index_->rest_size == 0) {
    // The stored source's header is lost, but the index tells what it was.
    const std::uint64_t size = index_->source.size;
    const std::uint64_t start = tail + section_header(SectionType::stored_source, size).size();
    return salvage_stored(file_, {{SectionType::stored_source, tail, start, size}}, lost_sectors_);
  }
  // Even a piece of zeros takes some bytes, so a false size cannot ask for more than a true one.
  constexpr std::uint64_t kSmallestPiece = 8;
  if (index_->rest_size / kMaxRestPiece > index_->tail_size / kSmallestPiece) {
    throw_damaged("the rest of the source does not match the index");
  }
  const std::uint64_t placed_end = placed_.empty() ? 0 : placed_.back().section.end();
  return salvage_rest(file_, pieces_,
                      RestExtent{std::max(tail, placed_end), index_offset_, index_->rest_size});
}

}  // namespace qcodec
