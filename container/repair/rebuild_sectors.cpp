#include "container/repair/rebuild_sectors.h"

#include <algorithm>
#include <map>
#include <set>

#include "container/checksum.h"
#include "container/repair/parity.h"
#include "container/repair/reed_solomon.h"
#include "container/repair/wrong_bytes.h"

namespace qcodec {

namespace {

using Sectors = std::vector<std::uint64_t>;

class SectorRebuilder {
 public:
  SectorRebuilder(PatchedFile& file, const Protection& protection)
      : file_(file),
        protection_(protection),
        code_(protection.data_rows(), protection.parity_rows),
        checksums_(protection.data_sectors()) {
    for (std::uint64_t number = 0; number < protection.frame_count(); ++number) read_frame(number);
  }

  RebuiltSectors run() && {
    std::map<std::uint64_t, Sectors> wrong_by_group;
    for (std::uint64_t sector = 0; sector < checksums_.size(); ++sector) {
      if (difference(sector, file_.read(sector * kSectorSize, kSectorSize)) != 0) {
        wrong_by_group[place_of(sector) % protection_.groups].push_back(sector);
      }
    }
    for (auto& [group, wrong] : wrong_by_group) {
      if (rebuild(group, wrong)) continue;
      // A sector with one wrong byte needs no parity, which leaves more for the others.
      if (std::erase_if(wrong, [&](std::uint64_t sector) { return mend_byte(sector); }) > 0 &&
          (wrong.empty() || rebuild(group, wrong))) {
        continue;
      }
      result_.lost.insert(result_.lost.end(), wrong.begin(), wrong.end());
    }
    std::ranges::sort(result_.lost);
    return std::move(result_);
  }

 private:
  // The columns of a parity row that a lost frame held.
  struct Gap {
    int row;
    std::size_t first;
    std::size_t end;
  };

  std::uint64_t place_of(std::uint64_t sector) const {
    return sector + protection_.leading_zeros();
  }

  void read_frame(std::uint64_t number) {
    const Frame frame = frame_at(protection_, number);
    intact_frames_.push_back(frame.section.end() <= file_.size() &&
                             read_description(file_, frame.section.offset) == protection_);
    if (!intact_frames_.back()) return;
    const std::uint64_t count = std::min<std::uint64_t>(protection_.checksums_per_frame,
                                                        checksums_.size() - frame.first_sector);
    const Bytes bytes = file_.read(frame.checksums_offset, count * kChecksumSize);
    for (std::uint64_t i = 0; i < count; ++i) {
      checksums_[frame.first_sector + i] =
          load_little_endian<std::uint32_t>(&bytes[i * kChecksumSize]);
    }
  }

  // A sector whose checksum is lost is taken to be right.
  std::uint32_t difference(std::uint64_t sector, ByteView bytes) const {
    const std::optional<std::uint32_t>& recorded = checksums_[sector];
    return recorded ? *recorded ^ checksum(bytes) : 0;
  }

  bool mend_byte(std::uint64_t sector) {
    const Bytes bytes = file_.read(sector * kSectorSize, kSectorSize);
    const std::vector<WrongByte> found = explain_difference(difference(sector, bytes), kSectorSize);
    if (found.empty()) return false;
    file_.flip(sector * kSectorSize + found[0].offset, found[0].flipped);
    ++result_.count;
    return true;
  }

  // With zeros for the lost rows.
  ByteRows read_data(std::uint64_t group, const std::vector<int>& lost_rows) const {
    ByteRows data(protection_.data_rows(), kSectorSize);
    for (int row = 0; row < protection_.data_rows(); ++row) {
      const std::uint64_t place = std::uint64_t{protection_.groups} * row + group;
      if (place < protection_.leading_zeros() || std::ranges::count(lost_rows, row) > 0) continue;
      file_.read((place - protection_.leading_zeros()) * kSectorSize, data.row(row));
    }
    return data;
  }

  // Adds the group's recorded parity to `rows`, but for the gaps in it.
  std::vector<Gap> add_recorded_parity(std::uint64_t group, ByteRows& rows) const {
    std::vector<Gap> gaps;
    for (int row = 0; row < protection_.parity_rows; ++row) {
      const std::uint64_t position =
          (std::uint64_t{protection_.groups} * row + group) * kSectorSize;
      const auto add = [&](std::uint64_t frame, std::uint64_t offset, ByteSpan share) {
        if (intact_frames_[frame]) {
          const Bytes parity = file_.read(offset, share.size());
          std::transform(share.begin(), share.end(), parity.begin(), share.begin(), std::bit_xor());
        } else {
          const std::size_t first = share.data() - rows.row(row).data();
          gaps.push_back({row, first, first + share.size()});
        }
      };
      for_each_frame_share(protection_, position, rows.row(row), add);
    }
    return gaps;
  }

  // The first `count` parity rows that have this column, or all that do.
  std::vector<int> usable_rows(const std::vector<Gap>& gaps, std::size_t column,
                               std::size_t count) const {
    std::vector<bool> has_column(protection_.parity_rows, true);
    for (const Gap& gap : gaps) {
      if (gap.first <= column && column < gap.end) has_column[gap.row] = false;
    }
    std::vector<int> rows;
    for (int row = 0; row < protection_.parity_rows && rows.size() < count; ++row) {
      if (has_column[row]) rows.push_back(row);
    }
    return rows;
  }

  // Replaces all of these sectors or none.
  bool rebuild(std::uint64_t group, const Sectors& wrong) {
    if (wrong.size() > protection_.parity_rows) return false;
    std::vector<int> lost;
    for (const std::uint64_t sector : wrong) lost.push_back(place_of(sector) / protection_.groups);
    ByteRows data = read_data(group, lost);
    ByteRows remainders(protection_.parity_rows, kSectorSize);
    code_.encode(data, remainders);
    const std::vector<Gap> gaps = add_recorded_parity(group, remainders);

    // A frame holds less than a row, so each that is lost costs a column one row at most. But it
    // costs different columns different rows.
    std::set<std::size_t> ends = {kSectorSize};
    for (const Gap& gap : gaps) ends.insert({gap.first, gap.end});
    ends.erase(0);
    std::size_t first = 0;
    for (const std::size_t end : ends) {
      const std::vector<int> usable = usable_rows(gaps, first, lost.size());
      if (usable.size() < lost.size()) return false;
      code_.solve(lost, usable, first, end - first, remainders, data);
      first = end;
    }

    for (std::size_t i = 0; i < lost.size(); ++i) {
      if (difference(wrong[i], data.row(lost[i])) != 0) return false;
    }
    for (std::size_t i = 0; i < lost.size(); ++i) file_.replace_sector(wrong[i], data.row(lost[i]));
    result_.count += lost.size();
    return true;
  }

  PatchedFile& file_;
  const Protection& protection_;
  const ReedSolomon code_;
  std::vector<std::optional<std::uint32_t>> checksums_;  // Of the data sectors.
  std::vector<bool> intact_frames_;
  RebuiltSectors result_;
};

}  // namespace

std::optional<Protection> find_protection(const ByteSource& file) {
  for (std::uint64_t sector = file.size() / kSectorSize; sector > 0; --sector) {
    const std::optional<Protection> found = read_description(file, sector * kSectorSize);
    if (found && sector >= found->data_sectors()) return found;
  }
  return std::nullopt;
}

RebuiltSectors rebuild_sectors(PatchedFile& file, const Protection& protection) {
  return SectorRebuilder(file, protection).run();
}

}  // namespace qcodec
