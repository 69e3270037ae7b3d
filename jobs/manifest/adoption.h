#pragma once

// Listing the records that an archive holds already, when it gets a manifest or has lost one.

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "jobs/manifest/archive.h"

namespace qcodec {

struct Adoption {
  std::vector<Identity> sources;  // Folders that may lie within the archive, and are no part of it.
  std::function<void(const std::string& stored)> on_found;  // A record or a folder, by its path.
  std::function<void(const std::string& stored, const std::string& cause)> on_failure;
};

// Adds every record that the manifest lacks, by its index alone. Returns how most were coded.
ArchiveCoding adopt_records(const std::shared_ptr<Archive>& archive, const Adoption& adoption);

}  // namespace qcodec
