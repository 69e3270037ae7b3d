#pragma once

// What became of each page of a source, and what the user is told of that.

#include <cstddef>
#include <map>
#include <string>
#include <vector>

#include "imageio/base/page_source.h"

namespace qcodec {

enum class Verdict {
  coded,
  streamed,      // It has no planes, but its bytes are modelled.
  no_gain,       // It is carried, as coding would make it larger. That needs no notice.
  unreplayable,  // It is carried: a model could hold its pels, but not give its bytes again.
  unfit,         // It is carried: no model can hold it.
};

struct PageVerdict {
  Verdict verdict = Verdict::coded;
  std::string reason{};  // For the last two.

  bool operator==(const PageVerdict&) const = default;
};

class Verdicts {
 public:
  // In the order of the pages.
  void add(const PageVerdict& page);

  // By the pages' numbers.
  void revise(const std::map<std::size_t, PageVerdict>& pages);

  std::size_t count(Verdict verdict) const;

  // A line for each run of pages that are carried for one reason.
  Notices notices() const;

 private:
  struct Run {
    std::size_t first;
    std::size_t count;
    PageVerdict page;
  };

  std::vector<Run> runs_;
};

}  // namespace qcodec
