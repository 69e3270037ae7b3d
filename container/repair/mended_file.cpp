#include "container/repair/mended_file.h"

#include "container/index.h"
#include "container/repair/parity.h"
#include "container/repair/succeeds.h"
#include "container/wording.h"

namespace qcodec {

MendedFile::MendedFile(const ByteSource& file, ByteStore& scratch)
    : file_(file), patched_(file, scratch), protection_(find_protection(file)) {
  if (protection_) {
    sectors_ = rebuild_sectors(patched_, *protection_);
    patched_.resize(protection_->index_end);
  }
  sections_ = mend_sections(patched_);
  if (!sections_.index) return;
  // With all its frames lost, the parity mends nothing, but can still be made again.
  if (!protection_) protection_ = read_description(file, sections_.index->end());
  if (protection_ &&
      (protection_->index_end != sections_.index->end() ||
       protection_->index_size != protection_->index_end - sections_.index->offset)) {
    protection_.reset();
  }
  mend_ends(*sections_.index);
}

// No checksum covers the signature, the version or the index's size, but the index tells them all.
void MendedFile::mend_ends(const Section& index) {
  Bytes start(kSignature.begin(), kSignature.end());
  succeeds([&] {  // If not, the proof will say what is wrong.
    start.push_back(version_byte(
        parse_index(read_payload(patched_, index), {.max_pages = UINT64_MAX}).version));
  });
  patched_.overwrite(0, start);
  Bytes end;
  append_little_endian<std::uint32_t>(end, index.end() - index.offset);
  patched_.resize(index.end() + end.size());
  patched_.overwrite(index.end(), end);
}

bool MendedFile::passes(const Proof& proof) {
  try {
    proof(patched_);
    return true;
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::damaged) throw;
    if (complaint_.empty()) complaint_ = error.cause();
    return false;
  }
}

bool MendedFile::try_other_choices(const SectionMend& mend, const Proof& proof, int& trials_left) {
  const auto toggle = [&](std::size_t choice) {
    patched_.flip(mend.choices[0].offset, mend.choices[0].flipped);
    patched_.flip(mend.choices[choice].offset, mend.choices[choice].flipped);
  };
  for (std::size_t choice = 1; choice < mend.choices.size() && trials_left-- > 0; ++choice) {
    toggle(choice);
    if (passes(proof)) return true;
    toggle(choice);
  }
  return false;
}

MendedFile::Verdict MendedFile::prove(const Proof& proof, int most_trials) {
  int trials_left = most_trials - 1;
  if (!sections_.first_loss) {
    if (passes(proof)) return Verdict::proven;
    for (const SectionMend& mend : sections_.mends) {
      if (try_other_choices(mend, proof, trials_left)) return Verdict::proven;
    }
  }
  std::erase_if(sections_.mends, [&](const SectionMend& mend) {
    if (mend.doubtful) patched_.flip(mend.choices[0].offset, mend.choices[0].flipped);
    return mend.doubtful;
  });
  return trials_left < 0 ? Verdict::undecided : Verdict::beyond_repair;
}

void MendedFile::write(ByteStore& output) const {
  patched_.copy(0, patched_.size(), output);
  if (protection_) add_parity(output, *protection_);
}

std::string MendedFile::mends_text() const {
  std::string text;
  const auto add = [&](const std::string& mend) { text += (text.empty() ? "" : " and ") + mend; };
  if (sectors_.count > 0) add(counted(sectors_.count, "sector"));
  if (!sections_.mends.empty()) add(counted(sections_.mends.size(), "byte"));
  const std::uint64_t end = protection_ ? protection_->file_size() : patched_.size();
  if (file_.size() > end) {
    add("the file's end, by dropping " + counted(file_.size() - end, "byte") +
        " that followed the " + (protection_ ? "parity" : "index"));
  }
  if (!text.empty()) return text;
  return protection_ ? "the parity" : "the file's first or last bytes";
}

std::string MendedFile::obstacle_text() const {
  if (!sectors_.lost.empty()) {
    return "the parity cannot rebuild " + counted(sectors_.lost.size(), "sector") +
           ", the first at byte " + std::to_string(sectors_.lost.front() * kSectorSize);
  }
  const std::string no_parity =
      protection_ ? ", and so is too much of the parity" : ", and no parity is there to rebuild it";
  if (!sections_.index) return "the end of the file is lost" + no_parity;
  if (!sections_.first_loss) return complaint_;
  return "more than one byte of the section at byte " + std::to_string(*sections_.first_loss) +
         " is lost" + no_parity;
}

}  // namespace qcodec
