#include "jobs/actions.h"

#include <algorithm>
#include <memory>

#include "container/model_table.h"
#include "container/raw.h"
#include "container/wording.h"
#include "imageio/base/sha256.h"
#include "imageio/base/shades.h"
#include "imageio/convert/heat_map.h"
#include "imageio/convert/qci_file.h"
#include "imageio/restore/restore.h"
#include "jobs/file_names.h"
#include "models/raster/operations.h"

namespace qcodec {

namespace {

template <typename Test>
bool has_plane(const Description& description, Test test) {
  return std::ranges::any_of(description.pages, [&](const PageSummary& page) {
    return std::ranges::any_of(page.planes, test);
  });
}

// `best` keeps the default model only for the rare plane on which that is smaller.
bool lacks_best(const Description& description) {
  const auto is_coded = [](const PlaneSummary& plane) { return plane.model != ModelId::uniform; };
  const auto is_mixed = [](const PlaneSummary& plane) { return is_mixing(plane.model); };
  const auto is_fast = [](const CodedJpeg& jpeg) {
    return jpeg.images > 0 && jpeg.model != jpeg::Model::best;
  };
  if (is_fast(description.other_jpeg) ||
      std::ranges::any_of(description.jpeg_pages,
                          [&](const auto& page) { return is_fast(page.second); }))
    return true;
  return has_plane(description, is_coded) && !has_plane(description, is_mixed);
}

bool is_source(const ByteSource& file, const SourceInfo& source) {
  return file.size() == source.size && sha256(file) == source.sha256;
}

void check_earlier_encoding(Attempt& attempt, const ByteSource& existing) {
  const EncodeOptions& asked = attempt.options.encoding;
  const QciFile qci(existing, asked.limits);
  const SourceInfo& source = qci.reader().source();
  if (!is_source(attempt.input, source)) throw_damaged("it was made from another file");
  qci.reader().check_sections();
  if (!asked.pels_only && source.promise != Promise::same_file) {
    throw_damaged("it promises only the " + std::string(name(qci.describe().source.promise)));
  }
  const Description description = qci.describe();
  if (!asked.coding.matching && has_plane(description, &PlaneSummary::matching)) {
    throw_damaged("it uses glyph matching");
  }
  if (asked.coding.group == 1 && has_plane(description, &PlaneSummary::follows)) {
    throw_damaged("its pages are in groups");
  }
  if (asked.protect > (description.protection ? description.protection->percent : 0)) {
    throw_damaged("it has less parity than is asked for");
  }
  if (asked.coding.best && lacks_best(description)) {
    attempt.report.not_best = true;
    attempt.report.notices.emplace_back(
        "the earlier output is kept, but has the default models; `force` recodes it with `best`");
  }
  note_contents(attempt.report, description);
}

PageList chosen_pages(const Attempt& attempt, const PageSource& pages) {
  std::vector<PageRange> ranges = attempt.options.pages;
  if (ranges.empty()) ranges.push_back({0, std::max<std::size_t>(pages.page_count(), 1)});
  return pages_in(ranges, pages.page_count(), "the file", attempt.limits());
}

// A name whose extension belongs to another format would mislead.
const Target* asked_format(const Attempt& attempt) {
  const Target* const format = attempt.options.format;
  const Target* const named = attempt.task.output_chosen ? target_of(attempt.task.output) : nullptr;
  if (format && named && named->write != format->write)
    throw UsageError("`format` and the extension of `output` disagree");
  return format;
}

// A JPEG, a source that is no image, or a fax called 0001.001, comes back under any name of its
// kind.
bool keeps_own_extension(const Task& task, const QciFile& qci) {
  if (target_of(task.output) || qci.source_format().id == Format::pels) return false;
  return qci.source_format().targets.empty() ||
         lower_case_extension(task.output) == lower_case_extension(Path(task.input).stem());
}

void restore_source(Attempt& attempt, const QciFile& qci) {
  const SourceInfo& source = qci.reader().source();
  const Attempt::Check by_hash = [&](const ByteSource& existing) {
    if (!is_source(existing, source)) throw_damaged("it holds something else");
  };
  note_contents(attempt.report, qci.describe());
  attempt.deliver(
      Outcome::restored,
      [&](ByteStore& output) { attempt.report.notices = qci.restore(output, attempt.workers); },
      source.promise == Promise::same_file ? by_hash : nullptr);
}

// The only page, with a set bit for black.
Raster read_ink(Attempt& attempt) {
  const auto pages = open_image(attempt.input, attempt.limits());
  check_pels(*pages, attempt.limits());
  if (pages->page_count() == 1) {
    Page source = pages->page(0, attempt.workers);
    PageNotices flaws;
    flaws.add(0, source);
    attempt.report.notices = pages->notices();
    for (std::string& line : flaws.lines()) attempt.report.notices.push_back(std::move(line));
    Raster page = to_shades(std::move(source), 0, "a bare code string");
    if (page.shape().bilevel()) {
      invert(page.view(), page.span());
      return page;
    }
  }
  throw Error(ErrorKind::invalid_argument, "`raw` takes one bilevel page", "encode without it");
}

Bytes heat_map_of_pages(Attempt& attempt, const PageSource& pages, const Reader* coded) {
  check_pels(pages, attempt.limits());
  const std::size_t number = chosen_pages(attempt, pages).front();
  if (attempt.options.pages.empty() && pages.page_count() > 1) {
    attempt.report.notices.push_back("this is page 1 of " + std::to_string(pages.page_count()) +
                                     "; choose another with `page`");
  }
  const std::string title = page_name(number);
  if (coded && number < coded->page_count() && !coded->summary(number).info.is_carried()) {
    return draw_heat_map(*coded, number, title, attempt.workers);
  }
  MemoryStore store;
  encode_pages(MemoryPages({pages.page(number, attempt.workers)}), store, attempt.options.encoding,
               attempt.workers);
  return draw_heat_map(Reader(store, {.limits = attempt.limits()}), 0, title, attempt.workers);
}

Bytes heat_map_of(Attempt& attempt) {
  if (sniff(attempt.input).id != Format::qci) {
    return heat_map_of_pages(attempt, *open_image(attempt.input, attempt.limits()), nullptr);
  }
  const CodingOptions& coding = attempt.options.encoding.coding;
  const bool recode = coding.best || coding.model || coding.coder;
  const QciFile qci(attempt.input, attempt.limits());
  return heat_map_of_pages(attempt, qci.pages(), recode ? nullptr : &qci.reader());
}

}  // namespace

PageList pages_in(const std::vector<PageRange>& ranges, std::size_t count, const std::string& owner,
                  const Limits& limits) {
  PageList list;
  for (const PageRange& range : ranges) {
    if (range.first >= count || range.count > count - range.first) {
      throw Error(ErrorKind::invalid_argument,
                  "there is no page " + std::to_string(std::max(range.first, count) + 1),
                  owner + " has " + counted(count, "page"));
    }
    limits.check_pages(list.size() + range.count);
    for (std::size_t i = 0; i < range.count; ++i) list.push_back(range.first + i);
  }
  return list;
}

const Target* chosen_target(const Task& task) {
  const Path output = task.output;
  if (!task.output_chosen || !output.has_extension()) return nullptr;
  const Target* const target = target_of(output);
  if (!target) throw_unknown_extension(output);
  return target;
}

void convert(Attempt& attempt, const PageSource& pages, const Target& target, Outcome outcome) {
  const PageList chosen = chosen_pages(attempt, pages);
  const PageList named = attempt.options.pages.empty() ? PageList() : chosen;
  attempt.report.page_count = (named.empty() ? main_pages(pages) : named).size();
  attempt.deliver(outcome, [&](ByteStore& output) {
    attempt.report.notices = convert(pages, named, target, output, attempt.workers);
  });
}

void note_contents(Report& report, const Description& description) {
  Content content = Content::of(description.source);
  content.stored = description.stored;
  content.pages = description.pages.size();
  note_contents(report, content);
  report.document_pages = description.document_pages;
}

void note_contents(Report& report, const Content& content) {
  report.promise = content.promise;
  report.stored = content.stored;
  report.page_count = content.pages;
  if (content.format == name(Format::pdf)) report.document_pages = 0;
  report.content = content;
}

void run_encode(Attempt& attempt) {
  const EncodeOptions& options = attempt.options.encoding;
  Report& report = attempt.report;
  attempt.deliver(
      Outcome::encoded,
      [&](ByteStore& output) {
        EncodeReport result = encode_file(attempt.input, output, options, attempt.workers);
        Content content = Content::of(result.source);
        content.stored = result.stored;
        content.pages = result.pages;
        note_contents(report, content);
        if (result.document_pages) report.document_pages = result.document_pages;
        report.notices = std::move(result.notices);
        report.warnings = std::move(result.warnings);
      },
      [&](const ByteSource& existing) { check_earlier_encoding(attempt, existing); });
}

void run_encode_raw(Attempt& attempt) {
  const EncodeOptions& options = attempt.options.encoding;
  const CoderId coder = options.coding.coder.value();
  attempt.report.page_count = 1;
  attempt.deliver(Outcome::encoded, [&](ByteStore& output) {
    const Raster page = read_ink(attempt);
    const Bytes code = encode_raw(page.view(), coder);
    if (options.verify &&
        decode_raw(code, page.shape().width, page.shape().height, coder) != page) {
      throw Error(ErrorKind::damaged, "the code string does not decode to the page",
                  "please report this");
    }
    output.write(code);
  });
}

void run_decode(Attempt& attempt) { decode(attempt, QciFile(attempt.input, attempt.limits())); }

void decode(Attempt& attempt, const QciFile& qci) {
  const Task& task = attempt.task;
  const JobOptions& options = attempt.options;
  const Target* target = asked_format(attempt);
  if (!target && !keeps_own_extension(task, qci)) target = chosen_target(task);
  if (!target && qci.source_format().id == Format::pels) target = target_of(task.output);
  const bool is_jpeg_as_it_was = !target && qci.source_format().id == Format::jpeg &&
                                 !options.pages.empty() &&
                                 chosen_pages(attempt, qci.pages()).size() == 1;
  const bool whole = (options.pages.empty() || is_jpeg_as_it_was) && !options.pdf_pages &&
                     qci.source_format().id != Format::pels;
  if (whole && (!target || qci.came_from(*target))) return restore_source(attempt, qci);
  if (!target) target = &qci.own_target();
  if (qci.is_pdf() || options.pdf_pages) return convert_pdf(attempt, qci.pdf(), *target);
  convert(attempt, qci.pages(), *target, Outcome::converted);
}

void run_decode_raw(Attempt& attempt) {
  const Target* target = asked_format(attempt);
  if (!target) target = chosen_target(attempt.task);
  std::vector<Page> pages(1);
  Page& page = pages.front();
  page.info.shape = attempt.options.raw_shape.value();
  page.info.photometric = Photometric::min_is_white;
  attempt.limits().check_page_bytes(page.info.shape.bytes());
  check_pels(MemoryPages(pages), attempt.limits());
  page.planes.push_back(decode_raw(attempt.input.read(0, attempt.input.size()),
                                   page.info.shape.width, page.info.shape.height,
                                   attempt.options.encoding.coding.coder.value()));
  convert(attempt, MemoryPages(std::move(pages)), *(target ? target : find_target(".pnm")),
          Outcome::converted);
}

void run_info(Attempt& attempt) {
  Description description =
      QciFile(attempt.input, attempt.limits()).describe_fully(attempt.workers);
  note_contents(attempt.report, description);
  attempt.report.description = std::move(description);
  attempt.report.outcome = Outcome::described;
}

void run_heatmap(Attempt& attempt) {
  const std::string extension = lower_case_extension(attempt.task.output);
  if (!extension.empty() && extension != ".png") throw UsageError("a heat map is a .png file");
  attempt.report.page_count = 1;
  attempt.deliver(Outcome::drawn, [&](ByteStore& output) { output.write(heat_map_of(attempt)); });
}

}  // namespace qcodec
