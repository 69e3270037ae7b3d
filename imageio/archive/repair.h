#pragma once

// Mending a .qci, with verification as the proof.

#include <optional>
#include <string>

#include "container/options.h"
#include "container/repair/mended_file.h"
#include "container/workers.h"

namespace qcodec {

// A file that may be damaged, and what can be made of it.
class Repair {
 public:
  // Verifies the file. If that fails it mends what it can, and verifies the result up to
  // `most_trials` times. The file and the empty `scratch` must outlive this.
  Repair(const ByteSource& file, ByteStore& scratch, const Limits& limits, Workers& workers,
         int most_trials = 256);

  // What verifying the file itself found.
  const std::optional<Error>& fault() const { return fault_; }

  // Whether contents() verifies.
  bool is_whole() const { return verdict_ == MendedFile::Verdict::proven; }

  // The file if it is sound, and otherwise the best that is known of it.
  const ByteSource& contents() const { return mended_ ? mended_->contents() : file_; }

  // Null if the file is sound.
  const MendedFile* mended() const { return mended_ ? &*mended_ : nullptr; }

  // Throws the fault, if there is one, with a remedy that says whether repairing can help.
  void require_sound() const;

  void require_whole() const;

  // Writes the file to the empty `output` as it first was or, unless `protect` is 0, with that much
  // parity in place of its own. Throws if it is not whole.
  void write(ByteStore& output, int protect) const;

 private:
  const ByteSource& file_;
  std::optional<Error> fault_;
  std::optional<MendedFile> mended_;
  MendedFile::Verdict verdict_ = MendedFile::Verdict::proven;
};

// Throws unless the file is sound, and says then whether repairing can help.
void verify_and_advise(const ByteSource& file, ByteStore& scratch, const Limits& limits,
                       Workers& workers);

}  // namespace qcodec
