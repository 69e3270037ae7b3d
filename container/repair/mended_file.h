#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "container/repair/mend_sections.h"
#include "container/repair/patched_file.h"
#include "container/repair/rebuild_sectors.h"

namespace qcodec {

// A .qci with as much mended as its parity and its checksums allow. The file itself is only read.
class MendedFile {
 public:
  // `scratch` starts empty, and takes the rebuilt sectors. Both must outlive this.
  MendedFile(const ByteSource& file, ByteStore& scratch);

  // The best that is known of the file, without its parity.
  const ByteSource& contents() const { return patched_; }

  // Throws ErrorKind::damaged unless the .qci that it is given is sound.
  using Proof = std::function<void(const ByteSource&)>;

  enum class Verdict { proven, undecided, beyond_repair };

  // Where a checksum allows several mends, each has a trial, up to `most_trials` in all. Mends that
  // are neither proven nor likely are then taken back.
  Verdict prove(const Proof& proof, int most_trials);

  // Of a proven file: writes it to the empty `output` as it first was.
  void write(ByteStore& output) const;

  std::string mends_text() const;     // What was mended, such as "2 sectors and 1 byte".
  std::string obstacle_text() const;  // Why the file is beyond repair.

  // Where the parity shows damage that it cannot mend: the sectors' numbers, in order.
  const std::vector<std::uint64_t>& lost_sectors() const { return sectors_.lost; }

 private:
  void mend_ends(const Section& index);
  bool passes(const Proof& proof);
  bool try_other_choices(const SectionMend& mend, const Proof& proof, int& trials_left);

  const ByteSource& file_;
  PatchedFile patched_;
  std::optional<Protection> protection_;
  RebuiltSectors sectors_;
  MendedSections sections_;
  std::string complaint_;  // The proof's first.
};

}  // namespace qcodec
