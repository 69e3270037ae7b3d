#include "jobs/plan/manifest_copier.h"

#include "imageio/base/sha256.h"
#include "imageio/os/names.h"
#include "jobs/manifest/layout.h"

namespace qcodec {

namespace {

Sha256 hash_of(const Manifest& manifest) {
  Sha256Sink hash;
  manifest.write(hash);
  return hash.finish();
}

}  // namespace

void ManifestCopier::add(const Manifest& manifest, const std::string& root) {
  Manifest& copy = copies_.emplace_back(manifest, root).first;
  if (protect_ > 0) copy.coding.protect = protect_;
}

void ManifestCopier::write(const Manifest& manifest, const std::string& root) const {
  const FileLock lock(joined(root, layout::kLock), {});
  if (is_taken(joined(root, layout::kJournal))) {
    throw Error(ErrorKind::io, "a run on that archive was cut short", "finish it first");
  }
  if (!force_ && is_taken(joined(root, layout::kManifest)) &&
      hash_of(Archive(root, Archive::Spare::ignore).manifest) != hash_of(manifest)) {
    throw Error(ErrorKind::io, "it exists, and lists something else", "use `force` to replace it");
  }
  write_copies(manifest, root);
}

std::vector<Report> ManifestCopier::finish(Totals& /*totals*/) {
  std::vector<Report> reports;
  for (const auto& [manifest, root] : copies_) {
    try {
      write(manifest, root);
    } catch (const Error& error) {
      reports.push_back(failure_of(joined(root, layout::kManifest), error));
    }
  }
  return reports;
}

}  // namespace qcodec
