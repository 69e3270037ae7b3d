#include "jobs/estimate.h"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <nlohmann/json.hpp>
#include <tuple>

#include "container/wording.h"
#include "imageio/base/printable.h"
#include "imageio/os/names.h"
#include "imageio/os/scratch_file.h"
#include "jobs/file_names.h"
#include "jobs/manifest/stored_folder.h"

namespace qcodec {

namespace {

constexpr double kSampleShare = 0.03;
constexpr double kMostSampleBytes = 2e9;
constexpr double kLeastSampleFiles = 5;
constexpr double kMostSampleFiles = 1000;

// Any file takes about as long as this many more bytes would.
constexpr double kBytesOfOverhead = 20'000;

// Syncing an output cannot be tried without writing. These are for a fast and a slow disk.
constexpr Estimate::Range kSyncSeconds = {0.001, 0.0001, 0.01};

struct Candidate {
  std::string path;
  std::string extension;
  std::uint64_t size;
  double chance = 1;  // Of being in the sample.

  double cost() const { return static_cast<double>(size) + kBytesOfOverhead; }
};

struct Trial {
  const Candidate* file;
  double output_bytes = 0;
  double seconds = 0;
  std::optional<Error> fault{};
};

struct Census {
  void add(const std::string& path, const FileStatus& status, std::size_t depth = 0) {
    try {
      if (status.is_file()) {
        files.push_back({path, lower_case_extension(leaf_of(path)), status.size});
      } else if (status.is_folder()) {
        check_depth(depth);
        for (const FolderEntry& entry : read_folder(path)) {
          if (entry.status.is_file() || (entry.status.is_folder() && !entry.is_link)) {
            add(joined(path, entry.name), entry.status, depth + 1);
          }
        }
      } else {
        throw Error(ErrorKind::io, "there is no such file or folder", "check the path");
      }
    } catch (const Error& error) {
      failures.push_back(failure_of(path, error));
    }
  }

  std::vector<Candidate> files;
  std::vector<Report> failures;
};

// A file sways the total in proportion to its size, and costs in proportion to it too. The least
// variance for a given cost then comes with chances in proportion to the square root.
void set_chances(std::vector<Candidate>& files, double least_bytes) {
  double whole = 0;
  for (const Candidate& file : files) whole += file.cost();
  const double budget = std::max(std::min(kSampleShare * whole, kMostSampleBytes), least_bytes);
  const auto is_too_much = [&](double scale) {
    double count = 0;
    double cost = 0;
    for (Candidate& file : files) {
      file.chance = std::min(1.0, scale * std::sqrt(file.cost()));
      count += file.chance;
      cost += file.chance * file.cost();
    }
    return count > kMostSampleFiles || (cost > budget && count > kLeastSampleFiles);
  };
  double low = 0;
  double high = 1;
  for (int step = 0; step < 48; ++step) {
    const double middle = (low + high) / 2;
    (is_too_much(middle) ? high : low) = middle;
  }
  is_too_much(low);
}

// At even steps through the files in order of kind and size, so that each sort has its share.
std::vector<Trial> draw_sample(std::vector<Candidate>& files) {
  std::sort(files.begin(), files.end(), [](const Candidate& a, const Candidate& b) {
    return std::tie(a.extension, b.size, a.path) < std::tie(b.extension, a.size, b.path);
  });
  std::vector<Trial> sample;
  double due = 0.5;
  for (const Candidate& file : files) {
    due += file.chance;
    if (due < 1) continue;
    due -= 1;
    sample.push_back({&file});
  }
  return sample;
}

void run_trial(Trial& trial, const EncodeOptions& options) {
  constexpr std::uint64_t kMostInMemory = 256 << 20;
  const auto start = std::chrono::steady_clock::now();
  try {
    MemoryStore memory;
    ScratchFile scratch;
    ByteStore& output =
        trial.file->size > kMostInMemory ? static_cast<ByteStore&>(scratch) : memory;
    Workers alone;
    encode_file(FileSource(trial.file->path), output, options, alone);
    trial.output_bytes = static_cast<double>(output.size());
  } catch (const Error& error) {
    trial.fault = error;
  }
  trial.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

// The total of `measure` over all files, whose total of `basis` is known: a ratio estimate, with
// its variance from the differences between neighbours in the sample.
template <typename Basis>
Estimate::Range extrapolate(const std::vector<Candidate>& files, const std::vector<Trial>& sample,
                            double Trial::*measure, Basis basis) {
  double unknown = 0;
  for (const Candidate& file : files) unknown += basis(file);
  double known = 0;
  double measured = 0;
  double measured_basis = 0;
  for (const Trial& trial : sample) {
    known += trial.*measure;
    unknown -= basis(*trial.file);
    const double others = 1 / trial.file->chance - 1;  // That it stands for.
    measured += others * (trial.*measure);
    measured_basis += others * basis(*trial.file);
  }
  const double ratio = measured_basis > 0 ? measured / measured_basis : 0;

  double variance = 0;
  std::optional<double> previous;
  for (const Trial& trial : sample) {
    const double chance = trial.file->chance;
    if (chance == 1) continue;
    const double residual = (trial.*measure - ratio * basis(*trial.file)) / chance;
    variance +=
        (1 - chance) * (previous ? std::pow(residual - *previous, 2) / 2 : std::pow(residual, 2));
    previous = residual;
  }
  const double likely = known + ratio * unknown;
  const double margin = 2.5 * std::sqrt(variance);
  return {likely, std::max(known, likely - margin), likely + margin};
}

std::string duration_text(double seconds) {
  if (seconds < 9.95) return formatted("%.1f s", seconds);
  if (seconds < 120) return formatted("%.0f s", seconds);
  if (seconds < 120 * 60) return formatted("%.0f min", seconds / 60);
  return formatted("%.1f h", seconds / 3600);
}

std::uint64_t rounded(double bytes) { return std::llround(bytes); }

}  // namespace

Estimate estimate_archive(const std::vector<std::string>& sources, const JobOptions& options,
                          Workers& workers, std::uint64_t least_sample_bytes) {
  require(std::ranges::count(sources, "-") == 0, "standard input cannot be sampled");
  Job job;
  job.options.encoding = options.encoding;
  check_job(job);
  EncodeOptions encoding = options.encoding;
  encoding.all = true;

  Census census;
  for (const std::string& source : sources) census.add(source, status_of(source));
  std::vector<Candidate>& files = census.files;
  set_chances(files, static_cast<double>(least_sample_bytes));
  std::vector<Trial> sample = draw_sample(files);
  workers.for_each(sample.size(), [&](std::size_t i) { run_trial(sample[i], encoding); });

  Estimate estimate;
  estimate.threads = workers.threads();
  estimate.failures = std::move(census.failures);
  for (const Trial& trial : sample) {
    if (trial.fault) estimate.failures.push_back(failure_of(trial.file->path, *trial.fault));
  }
  for (Report& failure : estimate.failures) respell(failure, options.spelling);
  std::erase_if(sample, [](const Trial& trial) { return trial.fault.has_value(); });
  for (const Trial& trial : sample) estimate.sampled_bytes += trial.file->size;
  estimate.sampled_files = sample.size();
  estimate.files = files.size();

  // Two copies of two lines for each file, each with its path.
  constexpr std::size_t kManifestBytes = 330;
  double manifest = 0;
  for (const Candidate& file : files) {
    estimate.input_bytes += file.size;
    manifest += 2.0 * static_cast<double>(kManifestBytes + 2 * leaf_of(file.path).size());
  }

  // Even an empty file has a .qci.
  constexpr double kLeastQci = 64;
  const Estimate::Range bytes =
      extrapolate(files, sample, &Trial::output_bytes,
                  [](const Candidate& file) { return static_cast<double>(file.size) + kLeastQci; });
  estimate.output_bytes = {bytes.likely + manifest, bytes.low + manifest, bytes.high + manifest};

  // No two runs take the same time, even on the same files.
  constexpr double kSpread = 1.25;
  const Estimate::Range coding = extrapolate(files, sample, &Trial::seconds,
                                             [](const Candidate& file) { return file.cost(); });
  const auto with_syncs = [&](double seconds, double each) {
    return (seconds + each * static_cast<double>(files.size())) / estimate.threads;
  };
  estimate.seconds = {with_syncs(coding.likely, kSyncSeconds.likely),
                      with_syncs(coding.low / kSpread, kSyncSeconds.low),
                      with_syncs(coding.high * kSpread, kSyncSeconds.high)};
  return estimate;
}

std::string estimate_text(const Estimate& estimate) {
  const auto& [likely, low, high] = estimate.output_bytes;
  std::string text = "Sources: " + counted(estimate.files, "file") + ", " +
                     printable_size(estimate.input_bytes) + "; " +
                     std::to_string(estimate.sampled_files) + " sampled, " +
                     printable_size(estimate.sampled_bytes) + "\n";
  text += "Archive: about " + printable_size(rounded(likely));
  if (estimate.input_bytes > 0) {
    text += formatted(" (%.0f%%)", 100 * likely / static_cast<double>(estimate.input_bytes));
  }
  text += ", between " + printable_size(rounded(low)) + " and " + printable_size(rounded(high));
  return text + "\nTime:    about " + duration_text(estimate.seconds.likely) + " on " +
         counted(estimate.threads, "thread") + ", between " + duration_text(estimate.seconds.low) +
         " and " + duration_text(estimate.seconds.high) + "\n";
}

std::string to_json(const Estimate& estimate) {
  nlohmann::ordered_json json;
  json["files"] = estimate.files;
  json["input_bytes"] = estimate.input_bytes;
  json["output_bytes"] = rounded(estimate.output_bytes.likely);
  json["output_bytes_low"] = rounded(estimate.output_bytes.low);
  json["output_bytes_high"] = rounded(estimate.output_bytes.high);
  json["seconds"] = estimate.seconds.likely;
  json["seconds_low"] = estimate.seconds.low;
  json["seconds_high"] = estimate.seconds.high;
  json["threads"] = estimate.threads;
  json["sampled_files"] = estimate.sampled_files;
  json["sampled_bytes"] = estimate.sampled_bytes;
  return json.dump();
}

}  // namespace qcodec
