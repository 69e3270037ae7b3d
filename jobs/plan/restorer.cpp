#include "jobs/plan/restorer.h"

#include <algorithm>
#include <functional>
#include <set>

#include "imageio/os/folders.h"
#include "imageio/os/names.h"

namespace qcodec {

namespace {

Shortfalls put_link(const std::string& path, const Entry& entry) {
  put_symbolic_link(entry.target, path);
  return entry.metadata ? set_link_metadata(path, *entry.metadata) : Shortfalls();
}

// A file that lay outside the tree may be gone, and then its bytes are worth more than the link.
Shortfalls turn_into_link(const std::string& path, const Entry& entry) {
  const FileStatus target =
      status_of(is_absolute(entry.target) ? entry.target : joined(parent_of(path), entry.target));
  if (target.is_file() && target.identity != own_status_of(path).identity) {
    return put_link(path, entry);
  }
  return {"it was a link to " + entry.target + ", which is not here, so it has that file's bytes"};
}

// An update may have seen only some of the names.
bool are_one_file(const Entry& a, const Entry& b) {
  return a.content->covers(*b.content) && b.content->covers(*a.content) && a.metadata == b.metadata;
}

void join(const std::string& first, const std::string& other) {
  const FileStatus status = own_status_of(first);
  if (status.is_file() && status.identity != own_status_of(other).identity) {
    put_hard_link(first, other);
  }
}

}  // namespace

void Restorer::add_folder(std::string output, EntryPtr entry) {
  folders_.push_back({std::move(output), std::move(entry)});
}

void Restorer::add_link(std::string input, std::string output, EntryPtr entry) {
  bare_links_.push_back({std::move(output), std::move(entry), std::move(input)});
}

void Restorer::settle(std::size_t index, const Task& task, Report& report) {
  if (!task.listed || task.verdict != Task::Verdict::run || report.failure) return;
  if (task.listed->kind == Entry::Kind::link) {
    links_with_bytes_[index] = {task.output, task.listed};
  } else if (!task.listed->hard_link.empty()) {
    hard_links_[{task.archive, task.listed->hard_link}][index] = {task.output, task.listed};
  }
}

Report Restorer::make_link(const Item& link) const {
  Report report;
  report.input = link.input;
  report.output = link.output;
  const FileStatus occupant = own_status_of(link.output);
  try {
    if (occupant.kind == FileKind::link && read_link(link.output) == link.entry->target) {
      report.outcome = Outcome::skipped;
    } else if (occupant.is_folder()) {
      throw Error(ErrorKind::io, link.output + " is a folder, and cannot become a link");
    } else if (occupant.exists() && !force_) {
      throw Error(ErrorKind::io, link.output + " exists", "use `force` to replace it");
    } else {
      report.warnings = put_link(link.output, *link.entry);
      report.outcome = Outcome::restored;
    }
  } catch (const Error& error) {
    return failure_of(link.input, error);
  }
  report.notices.push_back("it is a link to " + link.entry->target);
  return report;
}

std::vector<Report> Restorer::finish(Totals& /*totals*/) {
  std::vector<Report> reports;
  std::set<std::string> changed;
  const auto attempt = [&](const std::string& path, const std::function<Shortfalls()>& step) {
    Report aside = aside_about(path);
    try {
      aside.warnings = step();
    } catch (const Error& error) {
      aside.warnings.push_back(error.cause());
    }
    if (!aside.warnings.empty()) reports.push_back(std::move(aside));
  };

  for (const Item& link : bare_links_) {
    reports.push_back(make_link(link));
    changed.emplace(parent_of(link.output));
  }
  for (const auto& group : hard_links_) {
    std::vector<const Item*> firsts;
    for (const auto& numbered : group.second) {
      const Item& name = numbered.second;
      const auto first = std::ranges::find_if(
          firsts, [&](const Item* other) { return are_one_file(*other->entry, *name.entry); });
      if (first == firsts.end()) {
        firsts.push_back(&name);
        continue;
      }
      attempt(name.output, [&] {
        join((*first)->output, name.output);
        return Shortfalls();
      });
      changed.emplace(parent_of(name.output));
    }
  }
  for (const auto& numbered : links_with_bytes_) {
    const Item& link = numbered.second;
    attempt(link.output, [&] { return turn_into_link(link.output, *link.entry); });
    changed.emplace(parent_of(link.output));
  }
  for (const std::string& folder : changed) {
    attempt(folder, [&] {
      sync_folder(folder);
      return Shortfalls();
    });
  }
  for (std::size_t i = folders_.size(); i-- > 0;) {
    const auto& folder = folders_[i];
    attempt(folder.output, [&] {
      return set_folder_metadata(joined(folder.output, "."), *folder.entry->metadata, privileges_);
    });
  }
  return reports;
}

}  // namespace qcodec
