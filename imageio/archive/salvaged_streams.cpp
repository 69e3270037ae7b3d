#include "imageio/archive/salvaged_streams.h"

#include "container/repair/succeeds.h"
#include "imageio/archive/salvaged_pages.h"
#include "imageio/jpeg/salvage.h"

namespace qcodec {

std::optional<SalvagedJpegFile> salvage_jpeg_file(const Salvager& salvager, Workers& workers) {
  // No other format's stream starts with its file.
  const std::vector<StreamSummary> streams = salvager.streams().list();
  if (streams.empty() || streams[0].info.offsets[0] != 0) return std::nullopt;
  std::optional<jpeg::SalvagedStream> stream =
      jpeg::salvage_stream(salvager.streams(), streams[0], workers);
  if (!stream) return std::nullopt;

  if (!stream->white_rows.empty()) {
    SalvagedJpegFile file{std::move(stream->stand_in), {}};
    for (const auto& [first, count] : stream->white_rows)
      file.missing.push_back(describe_loss(0, {0, first, count}));
    return file;
  }
  SalvagedJpegFile file{std::move(stream->bytes), {}};
  SalvagedBytes rest;
  succeeds([&] { rest = salvager.bytes(); });
  for (LostBytes& loss : rest.lost) loss.first += file.bytes.size();
  for (const Extent& hole : stream->lost) rest.lost.push_back({hole.offset, hole.size});
  const Limits& limits = salvager.options().limits;
  if (rest.bytes && rest.bytes->size() <= limits.max_recipe_bytes())
    append(file.bytes, rest.bytes->read(0, rest.bytes->size()));
  file.missing = describe_losses(rest.lost);
  return file;
}

StreamFetcher SalvagedPageStreams::fetcher() {
  return [this](const StreamSummary& stream) {
    const Limits& limits = salvager_.options().limits;
    if (stream.info.size > limits.max_recipe_bytes()) limits.check_page_bytes(stream.info.size);
    Workers one_thread;
    auto left = jpeg::salvage_stream(salvager_.streams(), stream, one_thread);
    const StreamLoss loss = !left                ? StreamLoss::all
                            : left->lost.empty() ? StreamLoss::none
                                                 : StreamLoss::some;
    const std::scoped_lock lock(mutex_);
    StreamLoss& known = losses_.try_emplace(stream.info.page - 1, loss).first->second;
    if (known != loss) known = StreamLoss::some;
    return left ? std::move(left->bytes) : Bytes(stream.info.size);
  };
}

StreamLoss SalvagedPageStreams::loss(std::size_t page) const {
  const std::scoped_lock lock(mutex_);
  const auto found = losses_.find(page);
  return found == losses_.end() ? StreamLoss::none : found->second;
}

}  // namespace qcodec
