#pragma once

#include <string>
#include <utility>
#include <vector>

#include "jobs/job.h"
#include "jobs/manifest/manifest.h"

namespace qcodec {

// Gives the repaired copy of an archive its manifest.
class ManifestCopier final : public Steward {
 public:
  explicit ManifestCopier(const JobOptions& options)
      : force_(options.force), protect_(options.encoding.protect) {}

  // The copy at `root` has its own folder already.
  void add(const Manifest& manifest, const std::string& root);

  std::vector<Report> finish(Totals& totals) override;

 private:
  void write(const Manifest& manifest, const std::string& root) const;

  bool force_;
  int protect_;
  std::vector<std::pair<Manifest, std::string>> copies_;
};

}  // namespace qcodec
