#pragma once

// What extensions mean, in any letter case, and what outputs are called. A .qci stores no name, so
// nothing inside one can decide where a file is written.

#include <optional>
#include <string>

#include "imageio/convert/convert.h"
#include "imageio/os/file.h"
#include "jobs/job.h"

namespace qcodec {

// With its dot, or empty.
std::string lower_case_extension(const Path& path);

bool has_qci_extension(const Path& path);

// Null if the extension is missing or names no format that can be written.
const Target* target_of(const Path& path);

// For what is left of the source's own bytes, from the name of its .qci.
Path salvaged_source_name(const Path& name);

[[noreturn]] void throw_unknown_extension(const Path& path);

// What the output for a file of this name is called by default, if that can be told.
std::optional<Path> output_name(const Path& name, Action action, const JobOptions& options);

}  // namespace qcodec
