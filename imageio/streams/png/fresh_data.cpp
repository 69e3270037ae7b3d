#include "imageio/streams/png/fresh_data.h"

#include "imageio/streams/compression.h"
#include "imageio/streams/row_filters.h"

namespace qcodec::png {

namespace {

class DataChunks final : public ByteSink {
 public:
  explicit DataChunks(ByteSink& sink) : sink_(sink) {}

  void write(ByteView bytes) override {
    if (!bytes.empty()) write_chunk("IDAT", bytes, sink_);
  }

 private:
  ByteSink& sink_;
};

}  // namespace

void write_data(const Page& page, const Header& header, ByteSink& sink) {
  DataChunks chunks(sink);
  BitWriter output(chunks);
  const SampleLayout samples = header.samples();
  const bool adaptive = header.depth >= 8 && !header.indexed();
  // In filtered gray, a long search for matches takes four times as long and finds little.
  const auto encoder =
      kDeflate.encoder({.effort = adaptive ? Effort::quick : Effort::usual}, {}, output);
  RowPair rows(samples.row_bytes(1));
  Bytes filtered;
  header.for_each_row([&](RowPlace place, bool first) {
    if (first) {
      rows.start(samples.row_bytes(place.count));
      filtered.resize(1 + samples.row_bytes(place.count));
    }
    pack_row(page, samples, place, rows.next_row().data());
    rows.filter(adaptive ? rows.suggest().best() : RowFilter::none, filtered);
    encoder->write_row(filtered);
  });
  encoder->finish();
  output.finish();
}

}  // namespace qcodec::png
