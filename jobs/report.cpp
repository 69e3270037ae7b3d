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

Report aside_about(std::string subject) {
  Report report;
  report.input = std::move(subject);
  report.outcome = Outcome::ignored;
  report.is_aside = true;
  return report;
}

Report warning_about(std::string subject, std::string warning) {
  Report report = aside_about(std::move(subject));
  report.warnings.push_back(std::move(warning));
  return report;
}

Report failure_of(std::string input, const Error& error) {
  Report report;
  report.input = std::move(input);
  report.failure = {error.kind(), error.what()};
  return report;
}

void respell(Report& report, Spelling spelling) {
  for (std::string& notice : report.notices) notice = spelled(notice, spelling);
  for (std::string& warning : report.warnings) warning = spelled(warning, spelling);
  if (report.outcome == Outcome::failed && report.failure) {
    report.failure->message = spelled(report.failure->message, spelling);
  }
}

void Totals::add(const Report& report) {
  warnings += report.warnings.size() + report.left_out;
  notices += report.notices.size() - report.left_out;
  if (report.is_aside) return;
  if (report.content) {
    Kind& kind = kinds[report.content->format];
    ++kind.files;
    kind.source_bytes += report.content->size;
    kind.qci_bytes += report.content->stamp.size;
  }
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

std::string_view name(Outcome outcome) { return kOutcomeNames[static_cast<std::size_t>(outcome)]; }

std::string_view name(ErrorKind kind) {
  return name_among(kind, {"argument", "damaged", "unsupported", "limit", "io"});
}

std::string result_text(const Report& report) {
  if (report.outcome == Outcome::failed || report.left_out || report.is_aside) return "";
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
  std::string text;
  for (std::size_t i = report.left_out ? 1 : 0; i < report.notices.size(); ++i) {
    text += message_line(report, "note: " + report.notices[i]);
  }
  return text;
}

std::string failure_text(const Report& report) {
  std::string text;
  if (report.left_out) text = message_line(report, "ignored: " + report.notices.front());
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
  if (totals.without_manifest > 0) {
    text += "; no manifest covers " + counted(totals.without_manifest, "file");
  }
  if (totals.warnings > 0) text += "; " + counted(totals.warnings, "warning");
  if (totals.notices > 0) text += "; " + counted(totals.notices, "note");
  List kinds;
  for (const auto& [format, kind] : totals.kinds) {
    kinds.add((format == "bytes" ? "other" : printable(format)) + " " +
              change_of_size(kind.source_bytes, kind.qci_bytes));
  }
  if (!totals.kinds.empty()) text += "; by kind: " + kinds.text();
  return spelled(text, spelling) + "\n";
}

std::string conclusion_text(const Totals& totals) {
  return totals.conclusion.empty() ? "" : printable(totals.conclusion) + "\n";
}

}  // namespace qcodec
