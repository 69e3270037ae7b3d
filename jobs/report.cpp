#include "jobs/report.h"

#include <cstdio>
#include <numeric>

#include "container/model_table.h"
#include "container/wording.h"
#include "imageio/base/printable.h"

namespace qcodec {

namespace {

template <typename Enum>
std::string_view name_among(Enum value, std::initializer_list<std::string_view> names) {
  return names.begin()[static_cast<std::size_t>(value)];
}

std::string formatted(const char* format, double value) {
  char text[64];
  std::snprintf(text, sizeof text, format, value);
  return text;
}

// Builds "a, b, c".
class List {
 public:
  void add(std::string_view item) { text_.append(text_.empty() ? "" : ", ").append(item); }
  const std::string& text() const { return text_; }

 private:
  std::string text_;
};

std::string change_of_size(std::uint64_t before, std::uint64_t after) {
  std::string text = printable_size(before) + " to " + printable_size(after);
  if (before == 0) return text;
  return text + formatted(" (%.1f%%)", 100.0 * static_cast<double>(after) / before);
}

std::string resolution_text(const Resolution& resolution) {
  const auto value = [](Rational ratio) {
    if (ratio.denominator == 0) return std::to_string(ratio.numerator) + "/0";
    return formatted("%g", static_cast<double>(ratio.numerator) / ratio.denominator);
  };
  const std::string pels = value(resolution.x) + " x " + value(resolution.y);
  if (resolution.unit == ResolutionUnit::none) return pels + " without unit";
  return (pels + " per ").append(name(resolution.unit));
}

std::string plane_text(const PlaneSummary& plane) {
  std::string text(name(plane.model));
  if (plane.coder != CoderId::none) text.append(" on ").append(name(plane.coder));
  if (has_matching(plane.model)) {
    text += plane.matching ? " with glyph matching" : " without glyph matching";
  }
  return text;
}

std::string page_text(const PageSummary& page, std::optional<std::size_t> group) {
  const PageInfo& info = page.info;
  List list;
  if (info.document_page > 0) list.add("on PDF page " + std::to_string(info.document_page));
  list.add(std::to_string(info.shape.width) + " x " + std::to_string(info.shape.height));
  if (info.resolution) list.add(resolution_text(*info.resolution));
  if (info.orientation != 1) list.add("orientation " + std::to_string(info.orientation));
  if (info.is_carried()) return list.text() + ", stored as bytes";
  list.add(counted(info.shape.depth(), "bit") + (info.is_signed ? " signed" : ""));
  list.add(name(info.photometric));
  list.add(plane_text(page.planes.front()));
  if (group) list.add("in the group from " + page_name(*group));
  if (info.channels.extra) list.add("alpha by " + plane_text(page.planes.back()));
  list.add(printable_size(page.coded_bytes));
  return list.text();
}

std::string protection_text(const Protection& protection) {
  const std::uint64_t run = protection.consecutive_sectors();
  std::string text = std::to_string(protection.percent) + "%; any " +
                     counted(protection.scattered_sectors(), "sector") + " of 4 KiB may be lost";
  if (run == protection.scattered_sectors()) return text;
  return text + ", or " + std::to_string(run) + " in a row (" + printable_size(run * kSectorSize) +
         ")";
}

std::string description_text(const Description& description) {
  std::string text;
  if (format_of(description.source).id != Format::pels) {
    text.append("  source: ").append(format_of(description.source).name);
    text += ", " + counted(description.source.size, "byte");
    text += ", SHA-256 " + to_hex(description.source.sha256) + "\n";
  }
  if (description.protection)
    text += "  parity: " + protection_text(*description.protection) + "\n";
  const auto groups = groups_of(description.pages);
  for (std::size_t i = 0; i < description.pages.size(); ++i) {
    text += "  page " + std::to_string(i + 1) + ": " + page_text(description.pages[i], groups[i]) +
            "\n";
  }
  for (const auto& [what, bytes] : description.carried)
    text += "  carried: " + counted(bytes, "byte") + " (" + what + ")\n";
  return text;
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

std::string_view name(Promise promise) {
  return name_among(promise, {"same image", "same file", "same pels"});
}

std::string_view name(ErrorKind kind) {
  return name_among(kind, {"argument", "damaged", "unsupported", "limit", "io"});
}

std::string_view name(Photometric photometric) {
  return name_among(photometric, {"min-is-white", "min-is-black", "palette"});
}

std::string_view name(ResolutionUnit unit) {
  return name_among(unit, {"none", "inch", "centimetre", "metre"});
}

std::string result_text(const Report& report) {
  if (report.outcome == Outcome::failed || report.left_out) return "";
  List list;
  if (!report.description) list.add(name(report.outcome));
  if (report.promise) list.add(name(*report.promise));
  if (report.stored) list.add("stored whole");
  if (report.page_count > 0) list.add(counted(report.page_count, "page"));
  if (report.outcome == Outcome::encoded || report.outcome == Outcome::protected_anew) {
    list.add(change_of_size(report.input_bytes, report.output_bytes));
  }
  if (report.description) list.add(printable_size(report.input_bytes));
  const std::string names = report.input + (report.output.empty() ? "" : " -> " + report.output);
  return printable(names) + ": " + list.text() + "\n" +
         (report.description ? description_text(*report.description) : "");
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
