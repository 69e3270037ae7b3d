#include "imageio/streams/fax/lookup.h"

namespace qcodec::fax {

namespace {

constexpr RunLookup make_run_lookup(const RunCodes& codes) {
  RunLookup lookup{};
  for (int i = 0; i < static_cast<int>(codes.size()); ++i) {
    const int run = i < kMakeUpStep ? i : (i - kMakeUpStep + 1) * kMakeUpStep;
    enter(lookup, codes[i], {codes[i].length, static_cast<std::uint16_t>(run)});
  }
  return lookup;
}

}  // namespace

constexpr std::array<RunLookup, 2> kRunLookups = {make_run_lookup(kWhiteRuns),
                                                  make_run_lookup(kBlackRuns)};

}  // namespace qcodec::fax
