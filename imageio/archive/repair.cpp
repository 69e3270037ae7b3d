#include "imageio/archive/repair.h"

#include "container/repair/parity.h"
#include "imageio/archive/formats.h"
#include "imageio/restore/restore.h"

namespace qcodec {

namespace {

constexpr const char* kBeyondRepair =
    "use another copy, or decode with `salvage` for what is intact";

Bytes version_of(const ByteSource& file) { return file.read(kSignature.size(), 1); }

}  // namespace

Repair::Repair(const ByteSource& file, ByteStore& scratch, const Limits& limits, Workers& workers,
               int most_trials)
    : file_(file) {
  const auto proof = [&](const ByteSource& qci) {
    verify(Reader(qci, {.limits = limits}), workers);
  };
  try {
    proof(file);
    return;
  } catch (const Error& error) {
    // A damaged version byte looks like a later release's.
    if (error.kind() != ErrorKind::damaged && error.kind() != ErrorKind::unsupported) throw;
    fault_ = error;
  }
  verdict_ = mended_.emplace(file, scratch).prove(proof, most_trials);
  if (fault_->kind() == ErrorKind::unsupported && version_of(contents()) != version_of(file)) {
    fault_ = Error(ErrorKind::damaged, "the format's version is damaged");
  }
  if (!is_whole()) {
    expect_qci(file);
  } else if (!has_qci_signature(file.read(0, kSignature.size()))) {
    fault_ = Error(ErrorKind::damaged, "the file's signature is damaged");
  }
}

void Repair::require_sound() const {
  if (!fault_) return;
  if (fault_->kind() != ErrorKind::damaged) throw Error(*fault_);
  const bool undecided = verdict_ == MendedFile::Verdict::undecided;
  throw Error(ErrorKind::damaged, fault_->cause(),
              is_whole()  ? "`repair` can mend it"
              : undecided ? "`repair` may be able to mend it"
                          : std::string("`repair` cannot mend it, so ") + kBeyondRepair);
}

void Repair::require_whole() const {
  if (is_whole()) return;
  if (fault_->kind() != ErrorKind::damaged) throw Error(*fault_);
  throw Error(ErrorKind::damaged, "beyond repair: " + mended_->obstacle_text(), kBeyondRepair);
}

void Repair::write(ByteStore& output, int protect) const {
  require_whole();
  if (protect > 0) return copy_with_parity(contents(), output, protect);
  if (mended_) return mended_->write(output);
  file_.copy(0, file_.size(), output);
}

void verify_and_advise(const ByteSource& file, ByteStore& scratch, const Limits& limits,
                       Workers& workers) {
  Repair(file, scratch, limits, workers, 1).require_sound();
}

}  // namespace qcodec
