#pragma once

// What an archive holds, without decoding anything.

#include <cstdint>
#include <functional>
#include <string>

#include "jobs/report.h"

namespace qcodec {

struct CatalogueLine {
  enum class State {
    current,
    earlier,
    unlisted,  // No manifest has it, so the record's own index speaks for it.
  };

  const Entry& entry;
  std::string path;  // From the folder that is listed.
  State state;
  std::string record;        // Empty for a link that has none.
  FileStatus record_status;  // Of no file if the record is missing.
  bool is_under_manifest;

  bool is_missing() const { return !record.empty() && !record_status.is_file(); }
};

struct CatalogueObserver {
  std::function<void(const CatalogueLine&)> on_line;
  std::function<void(const Report&)> on_trouble;  // A missing record gets both.
};

// Current records in order of name, and after those of each manifest its earlier versions.
void list_archive(const std::string& folder, const CatalogueObserver& observer);

// A whole line, safe on a terminal.
std::string catalogue_text(const CatalogueLine& line);

// One line of ASCII, without its end.
std::string to_json(const CatalogueLine& line);

}  // namespace qcodec
