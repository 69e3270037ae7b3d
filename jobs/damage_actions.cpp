// The actions that deal with damage.

#include "imageio/archive/repair.h"
#include "imageio/archive/salvaged_pages.h"
#include "imageio/convert/convert.h"
#include "imageio/os/scratch_file.h"
#include "imageio/restore/salvage/pdf_source.h"
#include "jobs/actions.h"
#include "jobs/file_names.h"

namespace qcodec {

namespace {

// In a folder of its own a copy keeps its input's name. Beside its input it cannot.
bool writes_beside_input(const Task& task) {
  return !task.output_chosen && Path(task.output).filename() != Path(task.input).filename();
}

// The plan has given the output the extension of a format that pages can be converted to.
void name_after_source(Attempt& attempt, Format format) {
  const Task& task = attempt.task;
  const Target* const planned = target_of(task.output);
  if (task.output_chosen || !planned || planned->format == format) return;
  attempt.output = Path(task.output).replace_filename(salvaged_source_name(task.input));
}

void note_mends(Attempt& attempt, const Repair& repair) {
  attempt.report.notices.push_back("mended " + repair.mended()->mends_text());
}

void salvage_whole(Attempt& attempt, const Repair& repair) {
  const QciFile qci(repair.contents(), attempt.limits());
  if (qci.source_format().id != Format::pels) name_after_source(attempt, qci.source_format().id);
  decode(attempt, qci);
  if (repair.mended()) note_mends(attempt, repair);
}

// Whether the user asks for pages, or for another format than the source's.
bool asks_for_conversion(const Attempt& attempt, Format format) {
  const Target* const target = target_of(attempt.task.output);
  return attempt.task.output_chosen && target && target->format != format;
}

void deliver_source(Attempt& attempt, const Salvager& salvager, Format format,
                    const ByteSource& source, const std::vector<LostBytes>& lost) {
  name_after_source(attempt, format);
  attempt.deliver(Outcome::salvaged,
                  [&](ByteStore& output) { source.copy(0, source.size(), output); });
  attempt.report.missing = describe_losses(lost);
  if (!salvager.index()) {
    attempt.report.missing.emplace_back(
        "the index is lost, and with it the source's size and hash");
  }
}

// False if there is none, or a conversion is asked for.
bool salvage_whole_source(Attempt& attempt, const Salvager& salvager) {
  const SalvagedBytes source = salvager.bytes();
  if (source.bytes->size() == 0) return false;
  const Format format =
      salvager.index() ? recorded_format(salvager.index()->source) : sniff(*source.bytes).id;
  if (asks_for_conversion(attempt, format)) return false;
  deliver_source(attempt, salvager, format, *source.bytes, source.lost);
  return true;
}

// False if the source was no JPEG file, or the output's name asks for a conversion.
bool salvage_jpeg(Attempt& attempt, const Salvager& salvager) {
  if (attempt.task.output_chosen && target_of(attempt.task.output)) return false;
  std::optional<SalvagedJpegFile> file = salvage_jpeg_file(salvager, attempt.workers);
  if (!file) return false;
  name_after_source(attempt, Format::jpeg);
  attempt.deliver(Outcome::salvaged, [&](ByteStore& output) { output.write(file->bytes); });
  attempt.report.missing = std::move(file->missing);
  return true;
}

// Likewise. Scans without the objects that show them are of more use as pages of a new file.
bool salvage_pdf_source(Attempt& attempt, const Salvager& salvager) {
  if (asks_for_conversion(attempt, Format::pdf) || !attempt.options.pages.empty()) return false;
  ScratchFile source;
  const SalvagedPdf pdf = salvage_pdf(salvager, source, attempt.workers);
  if (pdf.has_only_scans) return false;
  deliver_source(attempt, salvager, Format::pdf, source, pdf.lost);
  std::vector<std::string>& missing = attempt.report.missing;
  if (missing.empty()) missing.emplace_back("no byte of the source is lost");
  if (!pdf.lost.empty() && salvager.page_count() > 0)
    missing.emplace_back(
        "an output named .tif gets the coded scans, with what is left of their rows");
  return true;
}

bool salvage_source(Attempt& attempt, const Salvager& salvager) {
  if (holds_parts_of_pdf(salvager)) return salvage_pdf_source(attempt, salvager);
  if (salvage_jpeg(attempt, salvager)) return true;
  return salvager.page_count() == 0 && salvage_whole_source(attempt, salvager);
}

void salvage_pages(Attempt& attempt, const Salvager& salvager) {
  const Task& task = attempt.task;
  const Target* const target = task.output_chosen ? chosen_target(task) : target_of(task.output);
  const SalvagedPages pages(salvager, attempt.workers);
  if (pages.page_count() == 0) throw_damaged("nothing can be recovered");
  convert(attempt, pages, *(target ? target : find_target(".tif")), Outcome::salvaged);
  attempt.report.missing = pages.missing();
  if (pages.info(0).document_page > 0 || holds_parts_of_pdf(salvager)) {
    attempt.report.missing.emplace_back(
        "these are the PDF's coded scans alone, without its text, JPEG images and other pages");
  }
}

}  // namespace

void run_salvage(Attempt& attempt) {
  ScratchFile scratch;
  const Repair repair(attempt.input, scratch, attempt.limits(), attempt.workers);
  Report& report = attempt.report;
  if (repair.is_whole()) {
    salvage_whole(attempt, repair);
  } else {
    const Salvager salvager(repair.contents(), {.limits = attempt.limits()},
                            repair.mended()->lost_sectors());
    if (!salvage_source(attempt, salvager)) salvage_pages(attempt, salvager);
    if (report.missing.empty()) {
      report.missing.push_back("no pel is lost, but the source is: " + repair.fault()->cause());
    }
    report.failure = {ErrorKind::damaged,
                      "the file is damaged; what is left is in " + attempt.output};
  }
  report.outcome = Outcome::salvaged;
}

void run_verify(Attempt& attempt) {
  ScratchFile scratch;
  verify_and_advise(attempt.input, scratch, attempt.limits(), attempt.workers);
  note_contents(attempt.report, QciFile(attempt.input, attempt.limits()).describe());
  attempt.report.outcome = Outcome::verified;
}

void run_repair(Attempt& attempt) {
  ScratchFile scratch;
  const Repair repair(attempt.input, scratch, attempt.limits(), attempt.workers);
  repair.require_whole();
  const Description description = QciFile(repair.contents(), attempt.limits()).describe();
  note_contents(attempt.report, description);
  if (attempt.task.listed) check_is_as_listed(*attempt.report.content, *attempt.task.listed);

  const int protect = attempt.options.encoding.protect;
  const bool has_it = description.protection && description.protection->percent == protect;
  Outcome outcome = protect == 0 || has_it ? Outcome::verified : Outcome::protected_anew;
  if (repair.mended()) {
    outcome = Outcome::repaired;
    note_mends(attempt, repair);
  }
  if (outcome == Outcome::verified && writes_beside_input(attempt.task)) {
    attempt.report.outcome = outcome;
    attempt.report.notices.emplace_back("it is sound, so no copy is written");
    return;
  }
  attempt.deliver(outcome, [&](ByteStore& output) { repair.write(output, protect); });
}

}  // namespace qcodec
