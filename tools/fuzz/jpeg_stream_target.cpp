#include <algorithm>

#include "imageio/jpeg/parser/encode.h"
#include "imageio/jpeg/parser/scan_reader.h"
#include "imageio/streams/jpeg/replay.h"
#include "imageio/streams/jpeg/scan_writer.h"
#include "tools/fuzz/targets.h"

namespace qcodec::fuzz {

namespace {

// One byte is changed, by the input's last two.
Bytes forged(Bytes record, ByteView input) {
  if (!record.empty()) record[input.back() * record.size() / 256] ^= input[input.size() - 2] | 1;
  return record;
}

void try_forgeries(const jpeg::Outline& outline, ByteView input) {
  const MemorySource file(input);
  const jpeg::SlabPlace place = slabs_of(outline)[0];
  const std::vector<jpeg::Stretch> stretches = stretches_of(place);
  jpeg::Slab slab = blank_slab(shape_of(place));
  std::vector<jpeg::ScanPass> passes;
  passes.reserve(stretches.size());
  for (const jpeg::Stretch& stretch : stretches)
    passes.push_back(jpeg::ScanReader(file, 0, *stretch.scan).read(stretch, slab));
  const Bytes record = write_passes(passes, stretches);

  const auto write = [&](const std::vector<jpeg::Stretch>& where, ByteView how) {
    const std::vector<jpeg::ScanPass> read = read_passes(how, where);
    for (std::size_t i = 0; i < read.size(); ++i) write_stretch(slab, where[i], read[i]);
  };
  attempt([&] { write(stretches, forged(record, input)); });
  attempt([&] {
    const jpeg::Outline other = jpeg::read_outline(forged(write_outline(outline), input));
    const std::vector<jpeg::SlabPlace> places = slabs_of(other);
    if (places.empty()) return;
    if (shape_of(places[0]) != slab.shape) slab = blank_slab(shape_of(places[0]));
    write(stretches_of(places[0]), record);
  });
}

}  // namespace

// The input's size chooses the height of the slabs.
bool jpeg_stream(ByteView input) {
  const MemorySource file(input);
  const Extent whole{0, input.size()};
  jpeg::Survey survey = jpeg::survey_file(file, whole);
  if (survey.frames.empty()) return false;
  jpeg::Outline outline = make_outline(file, whole, std::move(survey.frames), jpeg::Model::fast);
  for (jpeg::Frame& frame : outline.frames)
    frame.slab_rows = std::max(1, frame.slab_rows / static_cast<int>(1 + input.size() % 4));

  Workers workers;
  std::vector<Bytes> slabs;
  const auto keep = [&](ByteView slab) { slabs.emplace_back(slab.begin(), slab.end()); };
  const bool is_sound = encode_slabs(file, 0, outline, best_vector_target(), keep, workers);
  MemoryStore again;
  const auto slab = [&](std::size_t number) { return slabs.at(number); };
  replay(jpeg::read_outline(write_outline(outline)), slab, {}, again, workers);
  require(std::ranges::equal(again.bytes(), input), "a JPEG did not return");

  try_forgeries(outline, input);
  return is_sound;
}

}  // namespace qcodec::fuzz
