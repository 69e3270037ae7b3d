#pragma once

// Gives a restored tree its links, and its folders their metadata. That waits until every file is
// written, so that no write can follow a link, and no folder closes too soon.

#include <cstdint>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "jobs/job.h"

namespace qcodec {

class Restorer final : public Steward {
 public:
  explicit Restorer(const JobOptions& options)
      : force_(options.force), privileges_(options.privileges) {}

  // Parents come first.
  void add_folder(std::string output, EntryPtr entry);

  // One that has no record.
  void add_link(std::string input, std::string output, EntryPtr entry);

  void settle(std::size_t index, const Task& task, Report& report) override;
  std::vector<Report> finish(Totals& totals) override;

 private:
  struct Item {
    std::string output;
    EntryPtr entry;
    std::string input{};
  };

  Report make_link(const Item& link) const;

  bool force_;
  Privileges privileges_;
  std::vector<Item> folders_;
  std::vector<Item> bare_links_;
  std::map<std::size_t, Item> links_with_bytes_;  // By task, which has written the bytes.
  std::map<std::pair<std::uint32_t, std::string>, std::map<std::size_t, Item>> hard_links_;
};

}  // namespace qcodec
