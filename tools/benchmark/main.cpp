// Sizes and speeds of qcodec and its peers, in one run: in memory, or as whole processes.

#include <CLI/CLI.hpp>
#include <algorithm>
#include <cstdio>
#include <map>

#include "imageio/os/heap.h"
#include "tools/benchmark/jobs.h"
#include "tools/benchmark/race.h"

namespace qcodec {
namespace {

struct Request {
  std::vector<std::filesystem::path> sets;
  std::vector<std::string> peers;
  std::vector<std::string> targets;
  std::vector<std::string> models;
  std::vector<std::string> coders;
  std::vector<unsigned> threads;
  bool best = false;
  bool csv = false;
  int repeats = 3;
  bool jobs = false;
  std::filesystem::path earlier;
  double gray_megapels = 30;
};

std::map<std::string, VectorTarget> targets_by_name() {
  std::map<std::string, VectorTarget> targets;
  for (const VectorTarget target : supported_vector_targets())
    targets.emplace(name(target), target);
  return targets;
}

std::vector<Contender> contenders_for(const Request& request) {
  std::vector<Contender> contenders = peers();
  std::erase_if(contenders, [&](const Contender& peer) {
    return !request.peers.empty() && std::ranges::count(request.peers, peer.name) == 0;
  });
  const auto add = [&](const std::string& variant, auto change, unsigned threads = 1) {
    CodingOptions options;
    change(options);
    contenders.push_back(qcodec_contender("qcodec" + variant, options, threads));
  };
  add("", [](CodingOptions&) {});
  for (const std::string& target : request.targets) {
    add(" " + target, [&](CodingOptions& options) { options.target = targets_by_name()[target]; });
  }
  for (const std::string& model : request.models) {
    add(" " + model, [&](CodingOptions& options) { options.model = parse_model(model); });
  }
  for (const std::string& coder : request.coders) {
    add(" " + coder, [&](CodingOptions& options) { options.coder = parse_coder(coder); });
  }
  for (const unsigned threads : request.threads) {
    add(
        " " + std::to_string(threads) + " threads", [](CodingOptions&) {}, threads);
  }
  if (request.best) add(" --best", [](CodingOptions& options) { options.best = true; });
  return contenders;
}

double per_second(double amount, double seconds) { return seconds > 0 ? amount / seconds : 0; }

void print(const std::string& set, const std::vector<Result>& results, bool csv) {
  if (results.empty()) return;
  const Result& yardstick = results.front();
  if (!csv) {
    std::printf("\n%s: %.1f megapels; speeds in megapels a second, and as multiples of %s's\n",
                set.c_str(), yardstick.pels / 1e6, yardstick.codec.c_str());
    std::printf("%-22s %10s %9s %9s %9s %9s\n", "codec", "bytes", "encode", "decode", "ratio",
                "ratio");
  }
  for (const Result& result : results) {
    if (csv) std::printf("%s,", set.c_str());
    std::printf(csv ? "%s,%.0f,%.2f,%.2f,%.3f,%.3f\n" : "%-22s %10.0f %9.1f %9.1f %9.3f %9.3f\n",
                result.codec.c_str(), result.bytes,
                per_second(result.pels / 1e6, result.encode_seconds),
                per_second(result.pels / 1e6, result.decode_seconds),
                per_second(yardstick.encode_seconds, result.encode_seconds),
                per_second(yardstick.decode_seconds, result.decode_seconds));
  }
  std::fflush(stdout);
}

std::vector<JobProgram> programs_for(const Request& request) {
  const auto ours = std::filesystem::read_symlink("/proc/self/exe").replace_filename("qcodec");
  std::vector<JobProgram> programs;
  if (!request.earlier.empty())
    programs.push_back({"earlier qcodec", std::filesystem::absolute(request.earlier)});
  programs.push_back({"qcodec", ours});
  for (const unsigned threads : request.threads) {
    programs.push_back({"qcodec " + std::to_string(threads) + " threads", ours, threads});
  }
  return programs;
}

void print(const std::string& set, const JobTable& table, bool csv) {
  const JobResult& yardstick = table.results.front();
  if (!csv) {
    std::printf("\n%s as %s TIFF: times in milliseconds, and as fractions of tiffcp's\n",
                set.c_str(), table.source.c_str());
    std::printf("%-22s %10s %9s %9s %9s %9s\n", "program", "bytes", "encode", "decode", "ratio",
                "ratio");
  }
  for (const JobResult& result : table.results) {
    if (csv) std::printf("%s %s,", set.c_str(), table.source.c_str());
    std::printf(csv ? "%s,%.0f,%.2f,%.2f,%.3f,%.3f\n" : "%-22s %10.0f %9.1f %9.1f %9.3f %9.3f\n",
                result.program.c_str(), result.bytes, 1e3 * result.encode_seconds,
                1e3 * result.decode_seconds, result.encode_seconds / yardstick.encode_seconds,
                result.decode_seconds / yardstick.decode_seconds);
  }
}

std::string title_of(const std::filesystem::path& set) {
  return (set.has_filename() ? set : set.parent_path()).filename();
}

void report_jobs(const Request& request) {
  if (request.csv) std::puts("source,program,bytes,encode_ms,decode_ms,encode_ratio,decode_ratio");
  for (const std::filesystem::path& set : request.sets) {
    for (const JobTable& table :
         race_jobs(programs_for(request), set, 1e6 * request.gray_megapels, request.repeats)) {
      print(title_of(set), table, request.csv);
    }
  }
}

void report_codecs(const Request& request) {
  if (request.csv) std::puts("set,codec,bytes,encode,decode,encode_ratio,decode_ratio");
  const std::vector<Contender> contenders = contenders_for(request);
  for (const std::filesystem::path& set : request.sets) {
    bool printed = false;  // A set has a table for each kind of page.
    for (const auto& [kind, suffix] : {std::pair{PageKind::bilevel, ""},
                                       {PageKind::gray, " gray"},
                                       {PageKind::colour, " colour"}}) {
      const std::vector<Result> results = race(contenders, set, kind, request.repeats);
      print(title_of(set) + (printed ? suffix : ""), results, request.csv);
      printed |= !results.empty();
    }
  }
}

int run(int argc, char** argv) {
  std::vector<std::string> peer_names;
  for (const Contender& peer : peers()) peer_names.push_back(peer.name);

  Request request;
  CLI::App app("Round-trips images through qcodec and its peers, and prints sizes and speeds.");
  const auto list = [&](const char* option, auto& values, const char* help) {
    return app.add_option(option, values, help)->delimiter(',')->allow_extra_args(false);
  };
  app.add_option("sets", request.sets, "Folders or files")->required()->check(CLI::ExistingPath);
  list("--peers", request.peers, "Only these")->check(CLI::IsMember(peer_names));
  list("--targets", request.targets, "Also on these")->check(CLI::IsMember(targets_by_name()));
  list("--models", request.models, "Also with these, which must suit every page");
  list("--coders", request.coders, "Also with these");
  list("--threads", request.threads, "Also on this many")->check(CLI::PositiveNumber);
  app.add_flag("--best", request.best, "Also with --best");
  app.add_option("--repeats", request.repeats, "Turns on each file")->check(CLI::PositiveNumber);
  app.add_flag("--csv", request.csv, "Print CSV");
  CLI::Option* const jobs =
      app.add_flag("--jobs", request.jobs, "Time whole processes on TIFFs, against tiffcp");
  for (const char* other : {"--peers", "--targets", "--models", "--coders", "--best"})
    jobs->excludes(other);
  app.add_option("--earlier", request.earlier, "Also this earlier release's qcodec")
      ->check(CLI::ExistingFile)
      ->needs(jobs);
  app.add_option("--megapels", request.gray_megapels, "Of the gray TIFF (default: 30)")
      ->check(CLI::Range(0.001, 1000.0))
      ->needs(jobs);
  CLI11_PARSE(app, argc, argv);

  request.jobs ? report_jobs(request) : report_codecs(request);
  return 0;
}

}  // namespace
}  // namespace qcodec

int main(int argc, char** argv) {
  qcodec::keep_freed_memory();  // As the qcodec program does. The peers gain alike.
  try {
    return qcodec::run(argc, argv);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "qcodec-benchmark: %s\n", error.what());
    return 1;
  }
}
