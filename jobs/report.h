#pragma once

// What became of each file of a job, and how that is put in words and in JSON.

#include <array>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "codec/error.h"
#include "container/source_info.h"
#include "imageio/archive/qci_pages.h"
#include "imageio/restore/description_text.h"
#include "jobs/manifest/entry.h"
#include "jobs/spelling.h"

namespace qcodec {

enum class Outcome {
  encoded,
  restored,
  converted,
  verified,
  described,
  drawn,
  skipped,  // An earlier run has left the right output.
  ignored,  // Found in a folder, but no ordinary file, or not for this action.
  salvaged,
  repaired,
  protected_anew,  // It was sound, and its copy has new parity.
  failed,
  removed,
};

inline constexpr std::array<std::string_view, 13> kOutcomeNames = {
    "encoded", "restored", "converted", "verified",  "described", "drawn",  "skipped",
    "ignored", "salvaged", "repaired",  "protected", "failed",    "removed"};

struct Failure {
  ErrorKind kind;
  std::string message;  // The cause, then the remedy.
};

// Holds nothing that depends on when or where the work was done.
struct Report {
  std::string input;
  std::string output;  // Empty if there is none.
  Outcome outcome = Outcome::failed;
  std::uint64_t input_bytes = 0;
  std::uint64_t output_bytes = 0;
  std::size_t page_count = 0;
  std::optional<std::uint32_t> document_pages;  // See Description.
  std::optional<Promise> promise;
  bool stored = false;     // The .qci holds its source whole, not coded.
  bool left_out = false;   // It is ignored, and is missed in the result. Even quiet runs say so.
  bool needs_all = false;  // It is not encoded, but `all` would have taken it.
  bool not_best = false;   // `best` is asked for, but an output without it is kept.
  std::vector<std::string> notices;
  std::vector<std::string> warnings;  // What the result lacks. Even quiet runs say so.
  std::vector<std::string> missing;   // What salvaging could not recover.
  std::optional<Failure> failure;
  std::optional<Description> description;
  std::optional<Content> content;  // Of the .qci that was written or read.

  // It tells of no file's outcome, and has only notices and warnings.
  bool is_aside = false;

  // From a source that goes into an archive, to the keeper of its manifest.
  std::optional<Metadata> metadata;
  bool is_staged = false;
};

Report aside_about(std::string subject);
Report warning_about(std::string subject, std::string warning);
Report failure_of(std::string input, const Error& error);

// Spells the settings that its notices, warnings and failure name.
void respell(Report& report, Spelling spelling);

struct Totals {
  struct Kind {
    std::uint64_t files = 0;
    std::uint64_t source_bytes = 0;
    std::uint64_t qci_bytes = 0;
  };

  std::array<std::uint64_t, kOutcomeNames.size()> files{};
  std::uint64_t failures = 0;
  std::uint64_t same_image = 0;  // Files whose promise is only that.
  std::uint64_t same_pels = 0;
  std::uint64_t input_bytes = 0;  // Of the files that have an output.
  std::uint64_t output_bytes = 0;
  std::uint64_t passed_over = 0;  // See Plan.
  std::uint64_t needing_all = 0;
  std::uint64_t not_best = 0;
  std::uint64_t warnings = 0;
  std::uint64_t notices = 0;
  std::uint64_t without_manifest = 0;        // See Plan.
  std::map<std::string, Kind> kinds{};       // By the sources' format.
  std::optional<bool> may_delete_sources{};  // After a comparison with them,
  std::string conclusion{};                  // and that in a sentence.

  void add(const Report& report);
};

std::string_view name(Outcome outcome);
std::string_view name(ErrorKind kind);

// These give whole lines, safe on a terminal, or nothing. A quiet run prints only failure_text.
std::string result_text(const Report& report);
std::string notice_text(const Report& report);
std::string failure_text(const Report& report);
std::string summary_text(const Totals& totals, double seconds, Spelling spelling);
std::string conclusion_text(const Totals& totals);

// One line of ASCII, without its end.
std::string to_json(const Report& report);
std::string to_json(const Description& description);
std::string summary_json(const Totals& totals, double seconds);

}  // namespace qcodec
