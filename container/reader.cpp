#include "container/reader.h"

#include <algorithm>
#include <functional>
#include <mutex>
#include <string>

#include "container/blank_page.h"
#include "container/colour/planes.h"
#include "container/groups/decoder.h"
#include "container/index.h"
#include "container/model_table.h"
#include "container/packed_bytes.h"
#include "container/page_header.h"
#include "container/repair/parity.h"
#include "container/rest_source.h"
#include "container/section.h"
#include "container/stripe.h"
#include "container/wording.h"
#include "models/raster/operations.h"

namespace qcodec {

namespace {

const ByteSource& with_known_version(const ByteSource& file) {
  const Bytes start = file.read(0, std::min(file.size(), kFirstSectionOffset));
  if (start.empty()) throw_damaged("the file is empty");
  if (!has_qci_signature(start)) throw_damaged("not a .qci file");
  if (start.size() < kFirstSectionOffset) throw_damaged("the file is cut short");
  if (start.back() > version_byte(kFormatVersion)) {
    throw_too_new("format version " + std::to_string(start.back()));
  }
  return file;
}

// Where each page starts, then the tail, then the index.
std::vector<std::uint64_t> boundaries(const Index& index) {
  std::vector<std::uint64_t> offsets = {kFirstSectionOffset};
  for (const std::uint64_t size : index.page_sizes) offsets.push_back(offsets.back() + size);
  offsets.push_back(offsets.back() + index.tail_size);
  return offsets;
}

std::vector<Section> of_type(std::vector<Section> sections, SectionType type) {
  std::erase_if(sections, [type](const Section& section) { return section.type != type; });
  return sections;
}

// Throws unless the sections that were `taken` are all of the required ones.
void check_all_taken(const std::vector<Section>& sections, std::size_t taken) {
  const std::size_t optional = std::ranges::count_if(sections, &Section::optional);
  if (taken + optional != sections.size()) throw_damaged("a section is out of place");
}

struct PageLayout {
  PageHeader header;
  std::vector<Section> stripes;
  std::vector<Section> recipe;  // One at most.
};

// In the order of their sections.
std::vector<StripeAddress> stripe_addresses(const PageHeader& header) {
  std::vector<StripeAddress> addresses;
  for (int plane = 0; plane < std::ssize(header.planes); ++plane) {
    for (int stripe = 0; stripe < header.planes[plane].stripe_count(header.info.shape); ++stripe)
      addresses.push_back({header.number, plane, stripe});
  }
  return addresses;
}

bool gives_changes(const PageHeader& header, const Limits& limits) {
  const PageInfo& info = header.info;
  return !info.is_carried() && info.channels == Channels() && info.shape.bilevel() &&
         !header.planes[0].uniform() && image_model(header.planes[0].model).takes_changes &&
         most_change_bytes(info.shape) <= limits.max_page_bytes;
}

// Runs `action`, putting the page's number in front of what goes wrong.
template <typename Action>
auto on_page(std::size_t page, Action action) {
  try {
    return action();
  } catch (const Error& error) {
    throw error.within(page_name(page));
  }
}

}  // namespace

bool has_qci_signature(ByteView start) {
  return start.size() >= kSignature.size() &&
         std::ranges::equal(start.first(kSignature.size()), kSignature);
}

std::vector<std::optional<std::size_t>> groups_of(const std::vector<PageSummary>& pages) {
  std::vector<std::optional<std::size_t>> groups(pages.size());
  for (std::size_t page = 0; page < pages.size(); ++page) {
    if (pages[page].info.is_carried() || pages[page].planes[0].follows == 0) continue;
    const std::size_t before = page - pages[page].planes[0].follows;
    groups[page] = groups.at(before) = groups.at(before).value_or(before);
  }
  return groups;
}

struct Reader::Contents {
  Contents(const ByteSource& qci, const DecodingOptions& decoding)
      : file(with_known_version(qci)),
        options(decoding),
        place(locate_index(file)),
        index(read_index(file, place.section, options.limits)),
        offsets(boundaries(index)),
        groups(
            {index.page_sizes.size(), [this](std::size_t page) { return layout(page).header; },
             [this](std::size_t page) { return read_payload(file, layout(page).stripes.at(0)); }},
            options) {
    const FormatVersion version =
        place.protection ? std::max(index.version, kProtectedVersion) : index.version;
    if (file.read(kSignature.size(), 1)[0] != version_byte(version))
      throw_damaged("the format's version is damaged");
  }

  std::vector<Section> sections_of(std::size_t part) const {
    return list_sections(file, offsets[part], offsets[part + 1]);
  }

  PageLayout layout(std::size_t page) const {
    if (page >= index.page_sizes.size()) {
      throw Error(ErrorKind::invalid_argument, "no such page",
                  "the file has " + std::to_string(index.page_sizes.size()));
    }
    const std::vector<Section> sections = sections_of(page);
    const std::vector<Section> headers = of_type(sections, SectionType::page);
    if (headers.empty()) throw_damaged("the header is missing");
    PageLayout result{read_page_header(read_payload(file, headers[0])),
                      of_type(sections, SectionType::stripe),
                      of_type(sections, SectionType::recipe)};
    std::size_t stripes = 0;
    for (const PlaneCoding& plane : result.header.planes) {
      stripes += plane.stripe_count(result.header.info.shape);
    }
    if (result.header.number != page) throw_damaged("the header is another page's");
    if (result.stripes.size() != stripes) throw_damaged("the stripes do not match the header");
    check_all_taken(sections, 1 + stripes + !result.recipe.empty());
    return result;
  }

  // Decodes every stripe of every plane into `rows_for(address, rows)`.
  void decode(const PageLayout& parts, Workers& workers,
              const std::function<RowsToFill(const StripeAddress&, Band)>& rows_for) {
    const PageHeader& header = parts.header;
    const std::vector<StripeAddress> addresses = stripe_addresses(header);
    workers.for_each(addresses.size(), [&](std::size_t i) {
      const StripeAddress& address = addresses[i];
      const PlaneCoding& coding = header.planes[address.plane];
      const RowsToFill rows = rows_for(address, coding.band(header.info.shape, address.stripe));
      if (address.plane == 0 && header.can_join_group())
        return groups.decode(address.page, std::get<RasterSpan>(rows), workers.threads());
      decode_stripe(read_payload(file, parts.stripes[i]), address, coding, rows, options.target);
    });
    workers.page_done(Pass::decoding, header.number, index.page_sizes.size());
  }

  CostMap measure(std::size_t number, const Page& page, int cell_size, ModelMemory* memory) const {
    const PageLayout parts = layout(number);
    CostMap costs(page.info.shape.width, page.info.shape.height, cell_size);
    const Section* section = parts.stripes.data();
    for (std::size_t plane = 0; plane < page.info.channels.colours(); ++plane) {
      const PlaneCoding& coding = parts.header.planes[plane];
      Raster residuals;
      const RasterView pels =
          colour::apply(parts.header.transform, page.planes, plane, residuals, options.target);
      for (int stripe = 0; stripe < coding.stripe_count(pels); ++stripe) {
        costs.set_first_row(stripe * coding.stripe_rows);
        measure_stripe(read_payload(file, *section++), coding.stripe(pels, stripe), coding,
                       options.target, costs, plane == 0 ? memory : nullptr);
      }
    }
    return costs;
  }

  RasterShape coded_shape(std::size_t page) const {
    const PageHeader header = layout(page).header;
    return header.info.is_carried() ? RasterShape{} : header.info.shape;
  }

  // Only when it is needed, so that damage there does not keep anyone from the pages.
  void open_tail() {
    const std::scoped_lock lock(tail_mutex);
    if (rest) return;
    const std::vector<Section>& sections = tail = sections_of(index.page_sizes.size());
    const std::vector<Section> pieces = of_type(sections, SectionType::rest);
    const std::vector<Section> whole = of_type(sections, SectionType::stored_source);
    const std::size_t placed = std::ranges::count_if(sections, &Section::is_placed);
    check_all_taken(sections, pieces.size() + !whole.empty() + placed);
    if (!whole.empty()) {
      check_section(file, whole[0]);
      stored.emplace(file, whole[0]);
    }
    rest.emplace(file, pieces, index.rest_size);
  }

  void open_streams() {
    // Older files have none, so their tail need not be sound.
    if (index.version >= FormatVersion::release3) open_tail();
    const std::scoped_lock lock(tail_mutex);
    if (streams) return;
    StreamTable table(file, options);
    for (const Section& section : tail) {
      if (StreamTable::takes(section)) table.add(section);
    }
    table.check_whole();
    streams.emplace(std::move(table));
  }

  const ByteSource& file;
  DecodingOptions options;
  IndexPlace place;
  Index index;
  std::vector<std::uint64_t> offsets;
  GroupDecoder groups;
  std::mutex pels_mutex;
  bool pels_checked = false;
  std::mutex tail_mutex;
  std::vector<Section> tail;
  std::optional<RestSource> rest;
  std::optional<PayloadSource> stored;
  std::optional<StreamTable> streams;
};

Reader::Reader(const ByteSource& file, const DecodingOptions& options, const ByteSource* rest,
               const StreamTable* streams)
    : contents_(std::make_unique<Contents>(file, options)),
      salvaged_rest_(rest),
      salvaged_streams_(streams) {}

Reader::~Reader() = default;

const Limits& Reader::limits() const { return contents_->options.limits; }

const SourceInfo& Reader::source() const { return contents_->index.source; }

std::optional<QciKind> Reader::stated_kind() const { return contents_->index.kind; }

std::size_t Reader::page_count() const { return contents_->index.page_sizes.size(); }

const std::optional<Protection>& Reader::protection() const { return contents_->place.protection; }

void Reader::check_pels() const {
  const std::scoped_lock lock(contents_->pels_mutex);
  if (contents_->pels_checked) return;
  limits().check_pels(page_count(), [&](std::size_t page) { return contents_->coded_shape(page); });
  contents_->pels_checked = true;
}

PageSummary Reader::summary(std::size_t page) const {
  const PageHeader header = on_page(page, [&] { return contents_->layout(page).header; });
  const RasterShape& shape = header.info.shape;
  PageSummary summary{header.info, {}, contents_->index.page_sizes[page]};
  for (const PlaneCoding& plane : header.planes) {
    summary.planes.push_back({plane.model, plane.coder, plane.matching,
                              plane.coded_shape(shape).max_sample + 1, plane.stripe_count(shape),
                              plane.follows});
  }
  return summary;
}

Page Reader::decode_page(std::size_t page, Workers& workers) const {
  check_pels();
  return on_page(page, [&] {
    const PageLayout layout = contents_->layout(page);
    Page decoded = blank_page(layout.header.info, limits());
    for (std::size_t plane = 0; plane < decoded.planes.size(); ++plane) {
      const PlaneCoding& coding = layout.header.planes[plane];
      if (coding.uniform()) fill(decoded.planes[plane].span(), coding.levels[0]);
    }
    contents_->decode(layout, workers, [&](const StripeAddress& address, Band rows) {
      return decoded.planes[address.plane].span().rows(rows.first, rows.height);
    });
    undo_transform(layout.header, decoded, contents_->options.target, workers);
    return decoded;
  });
}

std::vector<ChangeRows> Reader::decode_changes(std::size_t page, Workers& workers) const {
  check_pels();
  return on_page(page, [&] {
    const PageLayout layout = contents_->layout(page);
    std::vector<ChangeRows> stripes;
    if (!gives_changes(layout.header, limits())) return stripes;
    while (stripes.size() < layout.stripes.size())
      stripes.emplace_back(layout.header.info.shape.width);
    contents_->decode(layout, workers, [&](const StripeAddress& address, Band rows) {
      ChangeRows& changes = stripes[address.stripe];
      changes.reserve_for_code(layout.stripes[address.stripe].payload_size, rows.height);
      return NewChanges{&changes, rows.height};
    });
    return stripes;
  });
}

Bytes Reader::recipe(std::size_t page) const {
  return on_page(page, [&] {
    const PageLayout layout = contents_->layout(page);
    if (layout.recipe.empty()) return Bytes();
    const Bytes packed = read_payload(contents_->file, layout.recipe[0]);
    const std::uint64_t size = unpacked_size(packed);
    if (size > limits().max_recipe_bytes()) limits().check_page_bytes(size);
    return unpack_bytes(packed, size);
  });
}

const ByteSource& Reader::rest() const {
  if (salvaged_rest_) return *salvaged_rest_;
  contents_->open_tail();
  return *contents_->rest;
}

const StreamTable& Reader::streams() const {
  if (salvaged_streams_) return *salvaged_streams_;
  contents_->open_streams();
  return *contents_->streams;
}

const ByteSource* Reader::stored_source() const {
  contents_->open_tail();
  return contents_->stored ? &*contents_->stored : nullptr;
}

std::vector<Section> Reader::tail_sections(SectionType type) const {
  contents_->open_tail();
  return of_type(contents_->tail, type);
}

const ByteSource& Reader::file() const { return contents_->file; }

void Reader::check_sections() const {
  const auto check = [&](std::size_t part) {
    for (const Section& section : contents_->sections_of(part)) {
      check_section(contents_->file, section);
    }
  };
  for (std::size_t page = 0; page < page_count(); ++page) on_page(page, [&] { check(page); });
  check(page_count());
  if (protection()) check_parity(contents_->file, *protection());
}

CostMap Reader::measure_page(std::size_t page, int cell_size, Workers& workers) const {
  const Page decoded = decode_page(page, workers);
  if (decoded.info.is_carried()) {
    throw Error(ErrorKind::unsupported,
                page_name(page) + " is carried as bytes, so its pels have no cost");
  }
  std::unique_ptr<ModelMemory> memory;
  const PlaneCoding coding = contents_->layout(page).header.planes[0];
  if (coding.follows != 0) {
    memory = image_model(coding.model).make_memory(contents_->options.target);
    for (const std::size_t earlier : contents_->groups.earlier_pages(page)) {
      contents_->measure(earlier, decode_page(earlier, workers), cell_size, memory.get());
    }
  }
  return contents_->measure(page, decoded, cell_size, memory.get());
}

}  // namespace qcodec
