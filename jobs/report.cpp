#include "jobs/report.h"

#include <numeric>

#include "container/wording.h"
#include "imageio/base/phrases.h"
#include "imageio/base/printable.h"

namespace qcodec {

namespace {

std::string change_of_size(std::uint64_t before, std::uint64_t after) {
  std::string text = printable_size(before) + " to " + printable_size(after);
  if (before == 0) return text;
  return text + formatted(" (%.1f%%)", 100.0 * static_cast<double>(after) / before);
}

std::string message_line(const Report& report, const std::string& message) {
  return "qcodec: " + printable(report.input + ": " + message) + "\n";
}

}  // namespace

void Totals::add(const Report& report) {
  ++files[static_cast<std::size_t>(report.outcome)];
  if (report.failure) ++failures;
  if (report.needs_all) ++needing_all;
  if (report.not_best) ++not_best;
  if (report.promise == Promise::same_image) ++same_image;
  if (report.promise == Promise::same_pels) ++same_pels;
  if (report.output.empty()) return;
  input_bytes += report.input_bytes;
  output_bytes += report.output_bytes;
}

void Totals::merge(const Totals& other) {
  for (std::size_t i = 0; i < files.size(); ++i) files[i] += other.files[i];
  failures += other.failures;
  same_image += other.same_image;
  same_pels += other.same_pels;
  input_bytes += other.input_bytes;
  output_bytes += other.output_bytes;
  passed_over += other.passed_over;
  needing_all += other.needing_all;
  not_best += other.not_best;
}

std::string_view name(Outcome outcome) { return kOutcomeNames[static_cast<std::size_t>(outcome)]; }

std::string_view name(ErrorKind kind) {
  return name_among(kind, {"argument", "damaged", "unsupported", "limit", "io"});
}

std::string result_text(const Report& report) {
  if (report.outcome == Outcome::failed || report.left_out) return "";
  const std::string names =
      printable(report.input + (report.output.empty() ? "" : " -> " + report.output)) + ": ";
  if (report.description) return names + description_text(*report.description, report.input_bytes);
  List list;
  list.add(name(report.outcome));
  if (report.promise) list.add(name(*report.promise));
  if (report.stored) list.add("stored whole");
  add_counts(list, report.page_count, report.document_pages);
  if (report.outcome == Outcome::encoded || report.outcome == Outcome::protected_anew) {
    list.add(change_of_size(report.input_bytes, report.output_bytes));
  }
  return names + list.text() + "\n";
}

std::string notice_text(const Report& report) {
  if (report.left_out) return "";
  std::string text;
  for (const std::string& notice : report.notices) text += message_line(report, "note: " + notice);
  return text;
}

std::string failure_text(const Report& report) {
  if (report.left_out) return message_line(report, "ignored: " + report.notices.front());
  std::string text;
  for (const std::string& warning : report.warnings) {
    text += message_line(report, "warning: " + warning);
  }
  for (const std::string& loss : report.missing) text += message_line(report, loss);
  return report.failure ? text + message_line(report, report.failure->message) : text;
}

std::string summary_text(const Totals& totals, double seconds, Spelling spelling) {
  List outcomes;
  for (std::size_t i = 0; i < totals.files.size(); ++i) {
    if (totals.files[i] == 0) continue;
    outcomes.add((std::to_string(totals.files[i]) + " ").append(kOutcomeNames[i]));
  }
  const std::uint64_t files = std::reduce(totals.files.begin(), totals.files.end());
  std::string text = counted(files, "file") + formatted(" in %.1f s", seconds);
  if (files > 0) text += ": " + outcomes.text();
  if (totals.output_bytes > 0) {
    text += "; " + change_of_size(totals.input_bytes, totals.output_bytes);
  }
  if (totals.same_image > 0) text += "; " + std::to_string(totals.same_image) + " as same image";
  if (totals.same_pels > 0) text += "; " + std::to_string(totals.same_pels) + " as same pels";
  if (totals.passed_over > 0) text += "; passed over " + counted(totals.passed_over, "other file");
  if (totals.not_best > 0) {
    text += "; kept " + counted(totals.not_best, "file") + " without `best`, which `force` recodes";
  }
  if (totals.needing_all > 0)
    text += "; `all` would take " + counted(totals.needing_all, "more file");
  return spelled(text, spelling) + "\n";
}

}  // namespace qcodec
