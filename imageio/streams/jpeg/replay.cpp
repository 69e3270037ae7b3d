#include "imageio/streams/jpeg/replay.h"

#include <map>

#include "codec/fields.h"
#include "container/checksum.h"
#include "container/streams/primed_bytes.h"
#include "imageio/streams/jpeg/scan_writer.h"

namespace qcodec::jpeg {

namespace {

// Takes the scans' code in any order, and writes it in the right one, with what lies between. The
// later scans of a progressive JPEG wait here until the last slab has ended the first.
class Weaver {
 public:
  Weaver(const Outline& outline, ByteSink& output) : outline_(outline), output_(output) {
    for (const Frame& frame : outline.frames) {
      for (const Scan& scan : frame.scans) scans_.push_back(&scan);
    }
    write_what_is_due();
  }

  void add(Piece piece) {
    if (piece.bytes.empty()) return;
    if (!waiting_.emplace(piece.offset, std::move(piece.bytes)).second) throw_gap();
    write_what_is_due();
  }

  void finish() {
    write(outline_.end);
    if (!waiting_.empty() || position_ != outline_.size()) throw_gap();
  }

 private:
  [[noreturn]] static void throw_gap() { throw_damaged("a JPEG's slabs do not meet"); }

  void write_what_is_due() {
    for (;;) {
      const Scan* const scan = led_ < scans_.size() ? scans_[led_] : nullptr;
      if (scan != nullptr && position_ + scan->lead.size() == scan->offset) {
        write(scan->lead);
        ++led_;
      } else if (const auto next = waiting_.extract(position_)) {
        write(next.mapped());
      } else {
        return;
      }
    }
  }

  void write(ByteView bytes) {
    output_.write(bytes);
    position_ += bytes.size();
  }

  const Outline& outline_;
  ByteSink& output_;
  std::vector<const Scan*> scans_;
  std::size_t led_ = 0;  // Scans whose lead is written.
  std::uint64_t position_ = 0;
  std::map<std::uint64_t, Bytes> waiting_;
};

}  // namespace

Bytes write_coded_slab(const CodedSlab& slab) {
  Bytes check;
  append_little_endian(check, slab.checksum);
  FieldWriter fields;
  fields.fixed(check, "a slab's checksum");
  fields.sized(slab.packed_passes, "a slab's passes");
  fields.fixed(slab.code, "a slab's code");
  return fields.take();
}

CodedSlab read_coded_slab(ByteView bytes) {
  FieldReader fields(bytes);
  std::array<std::uint8_t, sizeof(CodedSlab::checksum)> check{};
  ByteView passes;
  fields.fixed(check, "a slab's checksum");
  fields.sized(passes, "a slab's passes");
  return {load_little_endian<std::uint32_t>(check.data()), passes, fields.rest()};
}

std::vector<Piece> replay_slab(ByteView coded, const SlabPlace& place, Model model,
                               const DecodingOptions& options) {
  const CodedSlab parts = read_coded_slab(coded);
  const std::vector<Stretch> stretches = stretches_of(place);
  const std::vector<ScanPass> passes =
      read_passes(unpack_primed(parts.packed_passes, {}, options.limits), stretches);
  const Slab slab = decode(parts.code, shape_of(place), model, options.target);
  std::vector<Piece> pieces;
  std::uint32_t sum = 0;
  for (std::size_t i = 0; i < stretches.size(); ++i) {
    pieces.push_back({stretches[i].scan->offset + passes[i].offset,
                      write_stretch(slab, stretches[i], passes[i])});
    if (!pieces.back().bytes.empty()) sum = checksum(pieces.back().bytes, sum);
  }
  if (!checksums_agree(parts.checksum, sum)) throw_damaged("a JPEG's slab fails its checksum");
  return pieces;
}

void replay(const Outline& outline, const SlabSource& slabs, const DecodingOptions& options,
            ByteSink& output, Workers& workers) {
  const std::vector<SlabPlace> all = slabs_of(outline);
  Weaver weaver(outline, output);
  for_each_slab(
      all.size(), workers,
      [&](std::size_t i) { return replay_slab(slabs(i), all[i], outline.model, options); },
      [&](std::size_t /*i*/, std::vector<Piece> pieces) {
        for (Piece& piece : pieces) weaver.add(std::move(piece));
      });
  weaver.finish();
}

}  // namespace qcodec::jpeg
