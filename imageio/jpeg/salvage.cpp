#include "imageio/jpeg/salvage.h"

#include <algorithm>

#include "container/repair/succeeds.h"
#include "imageio/jpeg/mosaic.h"
#include "imageio/streams/jpeg/replay.h"
#include "imageio/streams/jpeg/stream.h"

namespace qcodec::jpeg {

namespace {

class StreamSalvager {
 public:
  StreamSalvager(const StreamTable& streams, const StreamSummary& stream)
      : streams_(streams),
        stream_(stream),
        description_(read_description(streams, stream)),
        slabs_(slabs_of(description_.outline)),
        survives_(slabs_.size()) {}

  SalvagedStream salvage(Workers& workers) {
    const Limits& limits = streams_.options().limits;
    const Outline& outline = description_.outline;
    if (outline.size() > limits.max_recipe_bytes()) limits.check_page_bytes(outline.size());
    const auto pieces = replay_survivors(workers);
    if (std::ranges::count(survives_, true) == 0) throw_damaged("every slab is lost");

    result_.bytes.resize(outline.size());
    for (const Frame& frame : outline.frames) {
      for (const Scan& scan : frame.scans) put(scan.offset - scan.lead.size(), scan.lead);
    }
    put(outline.size() - outline.end.size(), outline.end);
    for (const Piece& piece : pieces) put(piece.offset, piece.bytes);
    result_.lost = gaps_between(std::move(found_), outline.size());

    if (!description_.layers.empty()) {
      if (!result_.lost.empty()) throw_damaged("a slab beneath a filter is lost");
      return {rewrap(description_.layers, std::move(result_.bytes), limits.max_recipe_bytes())};
    }
    if (!result_.lost.empty()) make_stand_in();
    for (const Extent& hole : result_.lost) {
      if (hole.size >= 2) put(hole.offset, std::array<std::uint8_t, 2>{0xFF, kEoi});
    }
    return std::move(result_);
  }

 private:
  std::vector<Piece> replay_survivors(Workers& workers) {
    std::vector<Piece> all;
    for_each_slab(
        slabs_.size(), workers,
        [&](std::size_t i) {
          std::vector<Piece> pieces;
          succeeds([&] {
            pieces = replay_slab(streams_.part(stream_.number, i), slabs_[i],
                                 description_.outline.model, streams_.options());
          });
          return pieces;
        },
        [&](std::size_t i, std::vector<Piece> pieces) {
          survives_[i] = !pieces.empty();
          for (Piece& piece : pieces) all.push_back(std::move(piece));
        });
    return all;
  }

  void put(std::uint64_t offset, ByteView bytes) {
    std::ranges::copy(bytes, result_.bytes.data() + offset);
    found_.push_back({offset, bytes.size()});
  }

  // Only if the bytes are one JPEG, whose own frame is the whole of one of the outline's.
  void make_stand_in() {
    const Image image = read_markers(MemorySource(result_.bytes), {0, result_.bytes.size()});
    if (image.frame.scans.empty() || image.header.height == 0) return;
    const auto frame = std::ranges::find_if(description_.outline.frames, [&](const Frame& one) {
      return one.scans[0].offset == image.frame.scans[0].offset &&
             one.scans.back().first_row == 0 && one.components == image.frame.components &&
             one.mcus_down == image.frame.mcus_down;
    });
    if (frame == description_.outline.frames.end() || frame->mcus_across != image.frame.mcus_across)
      return;

    Mosaic mosaic(image.header, frame->components);
    const int mcu_height = image.header.mcu_height();
    for (std::size_t i = 0; i < slabs_.size(); ++i) {
      const SlabPlace& place = slabs_[i];
      if (place.frame != &*frame) continue;
      if (survives_[i]) {
        const Bytes coded = streams_.part(stream_.number, i);
        mosaic.paste(decode(read_coded_slab(coded).code, shape_of(place),
                            description_.outline.model, streams_.options().target),
                     0, place.first_row);
      } else {
        const int first = place.first_row * mcu_height;
        add_white_rows({first, std::min(place.rows * mcu_height, image.header.height - first)});
      }
    }
    Bytes segments;
    for (const Extent& segment : image.applications)
      append(segments, ByteView(result_.bytes).subspan(segment.offset, segment.size));
    result_.stand_in = mosaic.write(segments);
  }

  void add_white_rows(WhiteRows rows) {
    std::vector<WhiteRows>& white = result_.white_rows;
    if (!white.empty() && white.back().first + white.back().count == rows.first) {
      white.back().count += rows.count;
    } else {
      white.push_back(rows);
    }
  }

  const StreamTable& streams_;
  const StreamSummary& stream_;
  StreamDescription description_;
  std::vector<SlabPlace> slabs_;
  std::vector<bool> survives_;
  std::vector<Extent> found_;
  SalvagedStream result_;
};

}  // namespace

std::optional<SalvagedStream> salvage_stream(const StreamTable& streams,
                                             const StreamSummary& stream, Workers& workers) {
  std::optional<SalvagedStream> result;
  succeeds([&] { result = StreamSalvager(streams, stream).salvage(workers); });
  return result;
}

}  // namespace qcodec::jpeg
