#include "imageio/archive/assembly.h"

#include "container/groups/encoder.h"
#include "container/model_table.h"
#include "container/wording.h"
#include "imageio/archive/carrying_cost.h"
#include "imageio/archive/source_streams.h"
#include "imageio/base/sha256.h"
#include "imageio/base/shades.h"
#include "imageio/base/uncodable.h"
#include "imageio/pdf/format.h"

namespace qcodec {

namespace {

ByteStore& emptied(ByteStore& output) {
  if (output.size() > 0) output.clear();
  return output;
}

std::uint64_t size_of(const CodedPage& page) {
  std::uint64_t size = 0;
  for (const Bytes& section : page.sections) size += section.size();
  return size;
}

bool is_only_pages(const ImageFile* file) {
  try {
    if (file != nullptr) file->pels_alone();
    return true;
  } catch (const Uncodable&) {
    return false;
  }
}

// Naming a model for a file's bilevel pages must not make its colour pages an error.
bool can_code_colour(const CodingOptions& options, const RasterShape& shape) {
  if (options.model) return image_model(*options.model).bilevel == shape.bilevel();
  return options.coder != CoderId::lanes || !shape.bilevel();
}

class RestSink final : public ByteSink {
 public:
  RestSink(Writer& writer, const Packing& packing, Workers& workers)
      : writer_(writer), packing_(packing), workers_(workers) {}

  void write(ByteView bytes) override { writer_.add_rest(bytes, workers_, packing_); }

 private:
  Writer& writer_;
  const Packing& packing_;
  Workers& workers_;
};

}  // namespace

Packing packing_for(const EncodeOptions& options, Format format) {
  constexpr int kBestZstdLevel = 19;
  if (options.coding.best) return {.zstd_level = kBestZstdLevel};
  return format == Format::pdf ? pdf::kPacking : Packing{};
}

// A page on its way from the threads to the file. Its pels are gone by now.
struct Assembly::FinishedPage {
  CodedPage coded;
  PageVerdict verdict{};
  std::vector<Extent> replaced{};
  bool guessed = false;
};

Assembly::Assembly(const ByteSource& source, Format format, ByteStore& output,
                   const EncodeOptions& options, Workers& workers)
    : source_(source),
      output_(emptied(output)),
      options_(options),
      workers_(workers),
      writer_(output) {
  if (format != Format::pels)
    report_.source = {static_cast<std::uint8_t>(format), Promise::same_file, source.size()};
}

template <typename Code>
void Assembly::add_each(const PageSource& pages, Code code) {
  const std::size_t count = pages.page_count();
  options_.limits.check_pages(count);
  report_.pages = count;
  const std::vector<std::size_t> runs =
      plan_runs(count, options_.coding, [&](std::size_t number) { return pages.info(number); });
  workers_.for_each(2, [&](std::size_t task) {
    if (task == 0) {
      if (Format{report_.source.format} != Format::pels) report_.source.sha256 = sha256(source_);
    } else {
      const auto code_and_tell = [&](std::size_t number, GroupEncoder& group) {
        FinishedPage page = code(number, group);
        workers_.page_done(Pass::encoding, number, count);
        return page;
      };
      code_in_groups(runs, workers_, code_and_tell,
                     [&](std::size_t /*number*/, const FinishedPage& page) { add(page); });
    }
  });
}

Assembly::FinishedPage Assembly::carry_page(std::size_t number, const PageInfo& info,
                                            PageVerdict verdict) const {
  return {encode_page(number, Page::carried(info), {}, options_.coding, workers_),
          std::move(verdict)};
}

// What a page's bytes would take if it were carried. Nothing for one that is coded in any case. A
// colour page may be a screenshot or a drawing, which packs better than it codes.
std::optional<std::uint64_t> Assembly::size_if_kept(const ImageFile& file, const ImportedPage& page,
                                                    std::uint64_t coded_size) const {
  const bool is_colour = page.page.is_colour();
  if (!is_colour && !page.only_if_smaller) return std::nullopt;
  if (page.carried_size) return page.carried_size;
  if (!is_colour || file.is_compressed()) return total_size(page.replaced);
  return packed_size_estimate(source_, page.replaced, packing_for(options_), coded_size);
}

Assembly::FinishedPage Assembly::code_page(const ImageFile& file, std::size_t number,
                                           ImportOptions options, GroupEncoder& group) {
  ImportedPage imported;
  PageVerdict verdict;
  try {
    imported = file.import(number, options);
    if (imported.page.is_colour() && !can_code_colour(options_.coding, imported.page.info.shape))
      throw Uncodable("colour, which the chosen model does not code");
  } catch (const Unreplayable& obstacle) {
    verdict = {Verdict::unreplayable, obstacle.what()};
  } catch (const Uncodable& obstacle) {
    verdict = {Verdict::unfit, obstacle.what()};
  }
  Page& page = imported.page;
  if (verdict.verdict != Verdict::coded) imported = {Page::carried(file.info(number))};
  drop_placeholder_resolution(page);
  notices_.add(number, page);

  CodedPage coded = imported.changes ? encode_page(number, page.info, imported.changes->view(),
                                                   imported.recipe, options_.coding, workers_)
                                     : encode_page(number, page, imported.recipe, options_.coding,
                                                   workers_, &group);
  coded.version = std::max(coded.version, imported.version);
  if (verdict.verdict == Verdict::coded && !options.insist) {
    const std::uint64_t coded_size = size_of(coded);
    if (const auto kept_size = size_if_kept(file, imported, coded_size)) {
      FinishedPage carried = carry_page(number, page.info, {Verdict::no_gain});
      const std::uint64_t carried_size = size_of(carried.coded) + *kept_size;
      if (coded_size >= carried_size && group.release(number, coded_size - carried_size))
        return carried;
    }
  }
  return {std::move(coded), std::move(verdict), std::move(imported.replaced), imported.guessed};
}

void Assembly::add_pages(const ImageFile& file, ImportOptions options) {
  file_ = &file;
  add_each(file, [&](std::size_t number, GroupEncoder& group) {
    return code_page(file, number, options, group);
  });
  CodedStreams streams = add_streams(source_, file, replaced_, options_, writer_, workers_);
  replaced_.insert(replaced_.end(), streams.replaced.begin(), streams.replaced.end());
  verdicts_.revise(streams.verdicts);
  stream_notices_ = std::move(streams.notices);
}

void Assembly::add_pels(const PageSource& pages) {
  add_each(pages, [&](std::size_t number, GroupEncoder& group) {
    options_.limits.check_page_bytes(pages.info(number).shape.bytes());
    const Page page = pages.shown_page(number, workers_);
    if (page.is_colour() && pages.info(number).channels.space == ColourSpace::foreign)
      throw Uncodable(page_name(number) + " has colours that only its source's format describes");
    notices_.add(number, page);
    return FinishedPage{encode_page(number, page, {}, options_.coding, workers_, &group)};
  });
}

void Assembly::add_no_pages() { report_.source.sha256 = sha256(source_); }

void Assembly::add(const FinishedPage& page) {
  writer_.add_page(page.coded);
  for (const Extent& extent : page.replaced) add_extent(replaced_, extent);
  guessed_ |= page.guessed;
  verdicts_.add(page.verdict);
}

void Assembly::finish_with_rest(const Packing& packing, const ImageFile* file) {
  const std::vector<Extent> gaps = gaps_between(std::move(replaced_), source_.size());
  if (file == nullptr || !file->write_rest(gaps, packing, writer_, workers_)) {
    RestSink rest(writer_, packing, workers_);
    if (total_size(gaps) == source_.size()) writer_.mark_rest_as_whole();
    for (const Extent& gap : gaps) source_.copy(gap.offset, gap.size, rest);
  }
  writer_.finish(report_.source, workers_);
}

void Assembly::finish_without_rest() {
  report_.source.promise = Promise::same_pels;
  writer_.finish(report_.source, workers_);
}

void Assembly::store() {
  report_.stored = true;
  write_stored(source_, emptied(output_));
}

bool Assembly::exceeds_stored() const {
  if (output_.size() < source_.size()) return false;
  MemoryStore framing;
  write_stored(MemorySource({}), framing);
  return output_.size() >= source_.size() + framing.size();
}

void Assembly::write_stored(const ByteSource& source, ByteStore& output) const {
  Writer writer(output);
  writer.add_stored_source(source);
  writer.finish(report_.source, workers_);
}

EncodeReport Assembly::report() const {
  EncodeReport report = report_;
  report.notices = notices_.lines();
  for (std::string& line : verdicts_.notices()) report.notices.push_back(std::move(line));
  report.notices.insert(report.notices.end(), stream_notices_.begin(), stream_notices_.end());
  const std::size_t coded = verdicts_.count(Verdict::coded) + verdicts_.count(Verdict::streamed);
  report.coded_pages = report.stored ? 0 : coded;
  // Such advice must work, and `pels_only` refuses a file with a page that no model can hold.
  const bool could_code_more = coded + verdicts_.count(Verdict::unreplayable) > report.coded_pages;
  if (could_code_more && verdicts_.count(Verdict::unfit) == 0 && is_only_pages(file_)) {
    report.notices.push_back(
        std::string(report.stored ? "the file is stored" : "those bytes are kept") +
        " so that the source returns exactly, although its pels could be coded; `pels_only` keeps "
        "those alone");
  }
  return report;
}

}  // namespace qcodec
