#include <algorithm>
#include <string>

#include "container/groups/encoder.h"
#include "container/packed_bytes.h"
#include "container/page_header.h"
#include "container/section.h"
#include "container/stripe.h"
#include "container/writer.h"
#include "models/colour/search.h"
#include "models/raster/operations.h"

namespace qcodec {

namespace {

struct CodedPlane {
  PlaneCoding coding;
  std::vector<Bytes> stripes;
};

void check_plane(RasterView plane, const PageInfo& info) {
  if (plane.shape() != info.shape || plane.width < 1 || plane.height < 1 || plane.max_sample < 1) {
    throw Error(ErrorKind::invalid_argument, "a plane is empty, or not of its page's shape");
  }
  if (obeys_shape(plane)) return;
  for (int y = 0; y < plane.height; ++y) {
    for (int x = 0; x < plane.width; ++x) {
      if (plane.sample(x, y) <= plane.max_sample) continue;
      throw Error(ErrorKind::invalid_argument,
                  "sample " + std::to_string(plane.sample(x, y)) + " at x=" + std::to_string(x) +
                      ", y=" + std::to_string(y) + " is above the declared maximum of " +
                      std::to_string(plane.max_sample));
    }
  }
  throw Error(ErrorKind::invalid_argument, "a bit beyond the end of a packed row is set");
}

// With its part of the page header, so that the smaller plane makes the smaller file.
std::size_t total_size(const CodedPlane& plane, const RasterShape& shape) {
  PageHeader header{.info = {}, .planes = {plane.coding}};
  header.info.shape = shape;
  std::size_t size = write_page_header(header).size();
  for (const Bytes& stripe : plane.stripes) size += stripe.size();
  return size;
}

// The default model beats bilevel-mix-2 only by storing noise raw, or by a few bytes on a page with
// next to nothing on it.
bool default_may_win(const CodedPlane& best, const RasterShape& shape) {
  constexpr std::size_t kNextToNothing = 256;
  const std::size_t size = total_size(best, shape);
  return best.coding.model != ModelId::bilevel_mix2 || size < kNextToNothing ||
         size > best.coding.coded_shape(shape).bytes() / 8 * 7;
}

CodedPlane encode_stripes(const StripeAddress& first, const Rows& plane, const PlaneCoding& coding,
                          const CodingOptions& options, Workers& workers,
                          ModelMemory* memory = nullptr) {
  // A decoder's memory would not learn from a raw stripe.
  const bool may_stay_raw = !options.model && !options.coder && memory == nullptr;
  const RasterShape shape = shape_of(plane);
  CodedPlane coded{coding, std::vector<Bytes>(coding.stripe_count(shape))};
  workers.for_each(coded.stripes.size(), [&](int stripe) {
    coded.stripes[stripe] =
        encode_stripe({first.page, first.plane, stripe}, band_of(plane, coding.band(shape, stripe)),
                      coding, may_stay_raw, options.target, memory);
  });
  return coded;
}

CodedPlane encode_plane(std::size_t page_number, const PlaneContent& content, int plane_number,
                        RasterView plane, const CodingOptions& options, Workers& workers,
                        GroupEncoder* group) {
  const auto encode = [&](const PlaneCoding& coding, ModelMemory* memory) {
    return encode_stripes({page_number, plane_number}, plane, coding, options, workers, memory);
  };

  std::optional<PlaneCoding> coding = best_coding(plane, content, options);
  if (!coding) return encode(default_coding(plane, content, options), nullptr);
  const bool joins = group != nullptr && can_join_group(*coding, plane);
  ModelMemory* const memory =
      joins ? &group->join(page_number, plane, *coding, options.target) : nullptr;
  CodedPlane best = encode(*coding, memory);
  const std::size_t best_size = total_size(best, plane);
  if (joins) group->note_code_size(best_size);
  if (!default_may_win(best, plane)) return best;

  CodedPlane usual = encode(default_coding(plane, content, options), nullptr);
  const std::size_t usual_size = total_size(usual, plane);
  const bool yields =
      usual_size <= best_size && (!joins || group->release(page_number, best_size - usual_size));
  return std::move(yields ? usual : best);
}

PlaneContent content_of(const PageHeader& header, std::size_t plane) {
  const auto step =
      std::ranges::find(header.transform, static_cast<int>(plane), &colour::Step::plane);
  PlaneContent content{.residuals = step != header.transform.end() && step->predicts()};
  if (plane == 0) content.palette = header.info.palette;
  return content;
}

void check_request(const PageInfo& info, std::size_t planes, const CodingOptions& options) {
  options.validate();
  if (planes != (info.is_carried() ? 0 : info.channels.size())) {
    throw Error(ErrorKind::invalid_argument, "a page's planes are not those that it names");
  }
  if (info.photometric != Photometric::palette && !info.palette.empty()) {
    throw Error(ErrorKind::invalid_argument, "only a palette page can have a palette");
  }
  if (planes > 0 && info.channels.is_colour() && info.photometric != Photometric::min_is_black)
    throw Error(ErrorKind::invalid_argument, "a colour page must be min-is-black");
}

// The header has all but its planes.
CodedPage page_sections(PageHeader header, std::vector<CodedPlane> planes, ByteView recipe) {
  CodedPage coded{std::vector<Bytes>(1)};  // The header comes first, but is known last.
  for (CodedPlane& plane : planes) {
    header.planes.push_back(std::move(plane.coding));
    std::ranges::move(plane.stripes, std::back_inserter(coded.sections));
  }
  coded.sections.front() = make_section(SectionType::page, write_page_header(header));
  coded.version = header.version();
  if (!recipe.empty()) {
    const Bytes packed = pack_bytes(recipe);
    coded.sections.push_back(make_section(SectionType::recipe, packed));
    coded.version = std::max(coded.version, version_of_packed(packed));
  }
  return coded;
}

}  // namespace

CodedPage encode_page(std::size_t number, const Page& page, ByteView recipe,
                      const CodingOptions& options, Workers& workers, GroupEncoder* group) {
  check_request(page.info, page.planes.size(), options);
  for (const Raster& plane : page.planes) check_plane(plane.view(), page.info);
  PageHeader header{number, page.info, {}};
  if (!page.info.is_carried() && page.is_colour()) {
    header.transform = colour::choose_transform(
        std::span(page.planes).first(page.info.channels.colours()), options.best, options.target);
  }

  std::vector<CodedPlane> planes(page.planes.size());
  const auto encode = [&](std::size_t i) {
    Raster residuals;
    const RasterView plane =
        colour::apply(header.transform, page.planes, i, residuals, options.target);
    planes[i] = encode_plane(number, content_of(header, i), static_cast<int>(i), plane, options,
                             workers, i == 0 ? group : nullptr);
  };
  // A large plane's stripes keep the threads busy, and its residuals are best held one at a time.
  constexpr std::size_t kLargePlane = 32 << 20;
  if (page.info.shape.bytes() < kLargePlane) {
    workers.for_each(planes.size(), encode);
  } else {
    for (std::size_t i = 0; i < planes.size(); ++i) encode(i);
  }
  return page_sections(std::move(header), std::move(planes), recipe);
}

CodedPage encode_page(std::size_t number, const PageInfo& info, ChangeView plane, ByteView recipe,
                      const CodingOptions& options, Workers& workers) {
  check_request(info, 1, options);
  if (plane.shape() != info.shape || options.best) {
    throw Error(ErrorKind::invalid_argument, "changes must have their page's shape, and no `best`");
  }
  std::vector<CodedPlane> planes;
  planes.push_back(
      encode_stripes({number}, plane, default_coding(plane, {}, options), options, workers));
  return page_sections({number, info, {}}, std::move(planes), recipe);
}

void write_pages(const std::vector<Page>& pages, const CodingOptions& options, Writer& writer,
                 Workers& workers) {
  code_in_groups(
      plan_runs(pages.size(), options, [&](std::size_t i) { return pages[i].info; }), workers,
      [&](std::size_t i, GroupEncoder& group) {
        return encode_page(i, pages[i], {}, options, workers, &group);
      },
      [&](std::size_t /*i*/, const CodedPage& page) { writer.add_page(page); });
}

}  // namespace qcodec
