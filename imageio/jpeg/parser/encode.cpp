#include "imageio/jpeg/parser/encode.h"

#include <exception>
#include <map>
#include <mutex>

#include "container/checksum.h"
#include "container/streams/primed_bytes.h"
#include "imageio/jpeg/parser/scan_reader.h"
#include "imageio/streams/jpeg/replay.h"

namespace qcodec::jpeg {

namespace {

// Slabs of equal height. One of this size holds a page at 300 dpi in gray, in 17 MB at most.
int slab_rows_for(const Frame& frame) {
  constexpr std::uint64_t kUsualBlocks = 136'000;
  const int most =
      static_cast<int>(std::max<std::uint64_t>(1, kUsualBlocks / frame.blocks_in_row()));
  return divide_up(frame.mcus_down, divide_up(frame.mcus_down, most));
}

struct ParsedSlab {
  Slab slab;
  Bytes passes;
  std::vector<Extent> code;  // In the file.
};

// Each slab takes up where the last left off, so they are parsed in order, whichever is asked for.
class SlabParser {
 public:
  SlabParser(const ByteSource& file, std::uint64_t start, const Outline& outline)
      : file_(file), start_(start), places_(slabs_of(outline)) {}

  std::size_t count() const { return places_.size(); }
  bool is_sound() const { return is_sound_; }

  // Once for each.
  ParsedSlab take(std::size_t number) {
    const std::scoped_lock lock(mutex_);
    if (failure_) std::rethrow_exception(failure_);
    try {
      for (; parsed_ <= number; ++parsed_) ready_.emplace(parsed_, parse(places_[parsed_]));
    } catch (...) {
      failure_ = std::current_exception();
      throw;
    }
    return std::move(ready_.extract(number).mapped());
  }

 private:
  ParsedSlab parse(const SlabPlace& place) {
    ParsedSlab parsed{blank_slab(shape_of(place)), {}, {}};
    const std::vector<Stretch> stretches = stretches_of(place);
    std::vector<ScanPass> passes;
    for (const Stretch& stretch : stretches) {
      ScanReader& reader =
          readers_.try_emplace(stretch.scan, file_, start_, *stretch.scan).first->second;
      const std::uint64_t offset = reader.position();
      passes.push_back(reader.read(stretch, parsed.slab));
      parsed.code.push_back({offset, reader.position() - offset});
      is_sound_ &= !reader.is_damaged();
      if (stretch.ends_scan()) readers_.erase(stretch.scan);
    }
    parsed.passes = write_passes(passes, stretches);
    return parsed;
  }

  const ByteSource& file_;
  std::uint64_t start_;
  std::vector<SlabPlace> places_;
  std::mutex mutex_;
  std::size_t parsed_ = 0;
  std::map<std::size_t, ParsedSlab> ready_;
  std::map<const Scan*, ScanReader> readers_;  // Of the scans that are begun.
  std::exception_ptr failure_;
  bool is_sound_ = true;
};

}  // namespace

Outline make_outline(const ByteSource& file, Extent extent, std::vector<Frame> frames,
                     Model model) {
  std::uint64_t position = extent.offset;
  for (Frame& frame : frames) {
    frame.slab_rows = slab_rows_for(frame);
    for (Scan& scan : frame.scans) {
      scan.lead = file.read(position, scan.offset - position);
      position = scan.offset + scan.size;
      scan.offset -= extent.offset;
    }
  }
  return {model, std::move(frames), file.read(position, extent.end() - position)};
}

bool encode_slabs(const ByteSource& file, std::uint64_t start, const Outline& outline,
                  VectorTarget target, const std::function<void(ByteView)>& take,
                  Workers& workers) {
  SlabParser parser(file, start, outline);
  for_each_slab(
      parser.count(), workers,
      [&](std::size_t i) {
        const ParsedSlab parsed = parser.take(i);
        std::uint32_t sum = 0;
        for (const Extent& code : parsed.code)
          file.stream(code.offset, code.size, [&](ByteView piece) { sum = checksum(piece, sum); });
        return write_coded_slab({sum, pack_primed(parsed.passes, {}, outline.model == Model::best),
                                 encode(parsed.slab, outline.model, target)});
      },
      [&](std::size_t /*i*/, const Bytes& coded) { take(coded); });
  return parser.is_sound();
}

}  // namespace qcodec::jpeg
