#pragma once

// The job that users time: a whole process, from file to file.

#include <filesystem>
#include <string>
#include <vector>

namespace qcodec {

struct JobProgram {
  std::string name;
  std::filesystem::path path;  // Of a `qcodec`, of this release or another.
  unsigned threads = 1;
};

struct JobResult {
  std::string program;
  double bytes = 0;
  double encode_seconds = 0;
  double decode_seconds = 0;
};

struct JobTable {
  std::string source;
  std::vector<JobResult> results;  // First `tiffcp`, whose copy is the yardstick both ways.
};

// Makes TIFFs of a file or folder: one in G4 of its bilevel pages, and one uncompressed and one in
// LZW of its largest gray page, repeated to `gray_pels`. On each the programs take turns, and keep
// their best of `repeats`. Throws if one fails, or does not give the TIFF back.
std::vector<JobTable> race_jobs(const std::vector<JobProgram>& programs,
                                const std::filesystem::path& images, double gray_pels, int repeats);

}  // namespace qcodec
