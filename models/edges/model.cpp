#include "models/edges/model.h"

#include <algorithm>
#include <string>
#include <utility>
#include "codec/error.h"

namespace qcodec {

namespace {

// Rows change their form a few at a time, so that they stay in the cache.
int batch_rows(int width) {
  constexpr int kBatchPels = 1 << 17;
  return std::max(kBatchPels / width, 1);
}

int checked_width(int width, ErrorKind kind) {
  if (width <= kMaxEdgesWidth) return width;
  throw Error(kind,
              "model edges cannot code rows of over " + std::to_string(kMaxEdgesWidth) + " pels");
}

}  // namespace

EdgesEncoder::EdgesEncoder(int width, const ModelSettings& settings, bool inverted,
                           ChangeObserver observer, CostMap* costs)
    : rows_(edges::make_row_encoder(checked_width(width, ErrorKind::invalid_argument), settings,
                                    costs)),
      batch_(width),
      target_(settings.target),
      inverted_(inverted),
      observer_(std::move(observer)) {}

void EdgesEncoder::add(ChangeView rows) { inverted_ ? add_converted(rows) : add_as_seen(rows); }

void EdgesEncoder::add(RasterView rows) { add_converted(rows); }

template <typename View>
void EdgesEncoder::add_converted(View rows) {
  const int step = batch_rows(rows.width);
  for (int y = 0; y < rows.height; y += step) {
    const View batch = rows.rows(y, std::min(step, rows.height - y));
    batch_.truncate(0);
    batch_.append(batch, inverted_, target_);
    add_as_seen(batch_.view());
  }
}

void EdgesEncoder::add_as_seen(ChangeView rows) {
  if (observer_) observer_(rows);
  rows_->add(rows);
}

EdgesDecoder::EdgesDecoder(ByteView code, int width, const ModelSettings& settings, bool inverted,
                           ChangeObserver observer)
    : rows_(edges::make_row_decoder(code, checked_width(width, ErrorKind::damaged), settings)),
      batch_(width),
      target_(settings.target),
      inverted_(inverted),
      observer_(std::move(observer)) {}

void EdgesDecoder::read(int count, ChangeRows& rows) {
  if (!inverted_) return read_as_seen(count, rows);
  read_converted(count, [&](ChangeView batch, int /*y*/) { rows.append(batch, true, target_); });
}

void EdgesDecoder::read(RasterSpan rows) {
  read_converted(rows.height, [&](ChangeView batch, int y) {
    paint(batch, rows.rows(y, batch.height), inverted_, target_);
  });
}

template <typename Deliver>
void EdgesDecoder::read_converted(int count, Deliver deliver) {
  const int step = batch_rows(batch_.width());
  for (int y = 0; y < count; y += step) {
    batch_.truncate(0);
    try {
      read_as_seen(std::min(step, count - y), batch_);
    } catch (const Error&) {
      deliver(batch_.view(), y);
      throw;
    }
    deliver(batch_.view(), y);
  }
}

void EdgesDecoder::read_as_seen(int count, ChangeRows& rows) {
  const int first = rows.height();
  rows_->read(count, rows);
  if (observer_) observer_(rows.view().rows(first, count));
}

Bytes encode_edges(RasterView stripe, const ModelSettings& settings) {
  EdgesEncoder encoder(stripe.width, settings);
  encoder.add(stripe);
  return encoder.finish();
}

void decode_edges(ByteView code, RasterSpan stripe, const ModelSettings& settings) {
  EdgesDecoder decoder(code, stripe.width, settings);
  decoder.read(stripe);
  decoder.finish();
}

}  // namespace qcodec
