#include "imageio/jpeg/source.h"

#include <algorithm>

#include "imageio/base/uncodable.h"
#include "imageio/jpeg/parser/encode.h"
#include "imageio/streams/jpeg/slabs.h"
#include "imageio/streams/jpeg/stream.h"

namespace qcodec::jpeg {

namespace {

struct StreamJob {
  const Limits& limits;
  const CodingOptions& coding;
  StreamSink& sink;
  Workers& workers;
};

std::uint64_t code_size(const Survey& survey) {
  std::uint64_t size = 0;
  for (const Frame& frame : survey.frames) {
    for (const Scan& scan : frame.scans) size += scan.size;
  }
  return size;
}

// `extent` is what the `layers` leave, or else the stream's own.
StreamOutcome encode_survey(const ByteSource& file, Extent extent, Survey survey, Layers layers,
                            const StreamJob& job) {
  constexpr std::uint64_t kLongestEnd = 1 << 16;  // More is of another kind, such as a film.
  constexpr std::uint64_t kMostBesideCode = 1 << 26;
  if (survey.frames.empty()) return {.obstacle = survey.obstacle};
  try {
    job.limits.check_page_bytes(survey.pels * survey.samples);
  } catch (const Error& error) {
    return {.obstacle = error.cause()};
  }
  const Scan& last = survey.frames.back().scans.back();
  const std::uint64_t code_end = last.offset + last.size;
  if (layers.empty() && extent.end() - code_end > kLongestEnd)
    extent.size = code_end + 2 - extent.offset;
  StreamOutcome too_long{.obstacle = "JPEG with too much beside its scans"};
  if (extent.size - code_size(survey) > kMostBesideCode) return too_long;

  const std::uint64_t size = layers.empty() ? extent.size : layers[0].size;
  const Model model = job.coding.best ? Model::best : Model::fast;
  const StreamDescription description{std::move(layers),
                                      make_outline(file, extent, std::move(survey.frames), model)};
  const Bytes bytes = write_description(description);
  if (bytes.size() > job.limits.max_recipe_bytes()) return too_long;
  job.sink.begin_stream({.size = size,
                         .pels = survey.pels,
                         .samples = survey.samples,
                         .model = static_cast<std::uint8_t>(model),
                         .parts = slabs_of(description.outline).size()},
                        bytes);
  const bool is_sound = encode_slabs(
      file, extent.offset, description.outline, job.coding.target,
      [&](ByteView slab) { job.sink.add_part(slab); }, job.workers);
  return {size, survey.obstacle, !is_sound};
}

StreamOutcome encode_wrapped(const ByteSource& file, Extent extent, std::span<const Filter> filters,
                             const StreamJob& job) {
  constexpr std::uint64_t kMostExpansion = 1100;  // Deflate's.
  constexpr std::uint64_t kMostHeld = 1 << 28;
  const std::uint64_t most = std::min(kMostHeld, job.limits.max_recipe_bytes());
  if (extent.size > most) return {.obstacle = "JPEG too long to be held beneath a filter"};
  Unwrapped stream;
  try {
    stream = unwrap(file.read(extent.offset, extent.size), filters,
                    std::min(most, kMostExpansion * extent.size), Wanted::corrections);
  } catch (const Uncodable& obstacle) {
    return {.obstacle = obstacle.cause()};
  }
  const MemorySource jpeg(stream.data);
  const Extent whole{0, jpeg.size()};
  return encode_survey(jpeg, whole, survey_file(jpeg, whole), std::move(stream.layers), job);
}

// How many strips from the first lie together.
std::size_t count_run(std::span<const Strip> strips) {
  constexpr std::uint64_t kWidestGap = 64;  // Padding, or the sizes that some writers put there.
  std::size_t count = 1;
  for (; count < std::min(strips.size(), kMaxScansInFrame); ++count) {
    const std::uint64_t end = strips[count - 1].extent.end();
    if (strips[count].extent.offset < end || strips[count].extent.offset > end + kWidestGap) break;
  }
  return count;
}

}  // namespace

SourceStream whole_stream(const ByteSource& file, Extent extent, std::vector<Filter> filters,
                          const Limits& limits, std::optional<std::size_t> page) {
  return {extent, page,
          [&file, extent, filters = std::move(filters), limits](
              const CodingOptions& coding, StreamSink& sink, Workers& workers) {
            const StreamJob job{limits, coding, sink, workers};
            if (!filters.empty()) return encode_wrapped(file, extent, filters, job);
            return encode_survey(file, extent, survey_file(file, extent), {}, job);
          }};
}

std::vector<SourceStream> strip_streams(const ByteSource& file, std::vector<Strip> strips,
                                        const StripReader& reader, const Limits& limits,
                                        std::size_t page, std::uint64_t pels) {
  // Sparse files lack some strips, and others use one for all that are blank.
  const auto offset_of = [](const Strip& strip) { return strip.extent.offset; };
  std::erase_if(strips, [](const Strip& strip) { return strip.extent.size == 0; });
  std::ranges::stable_sort(strips, {}, offset_of);
  const auto are_one = [&](const Strip& a, const Strip& b) { return offset_of(a) == offset_of(b); };
  strips.erase(std::unique(strips.begin(), strips.end(), are_one), strips.end());

  const auto shared = std::make_shared<const StripReader>(reader);
  std::vector<SourceStream> streams;
  for (std::span<const Strip> left = strips; !left.empty();) {
    std::vector<Strip> run(left.begin(), left.begin() + static_cast<int>(count_run(left)));
    left = left.subspan(run.size());
    const Extent extent{offset_of(run[0]), run.back().extent.end() - offset_of(run[0])};
    const std::uint64_t share = pels / strips.size() * run.size();  // Tiles reach past the page.
    streams.push_back({extent, page,
                       [&file, extent, run = std::move(run), shared, limits, share](
                           const CodingOptions& coding, StreamSink& sink, Workers& workers) {
                         Survey survey = survey_strips(file, run, *shared);
                         survey.pels = std::min(survey.pels, share);
                         return encode_survey(file, extent, std::move(survey), {},
                                              {limits, coding, sink, workers});
                       }});
  }
  return streams;
}

}  // namespace qcodec::jpeg
