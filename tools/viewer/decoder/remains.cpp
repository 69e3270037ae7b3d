#include "tools/viewer/decoder/remains.h"

#include <algorithm>
#include <utility>

#include "container/repair/succeeds.h"
#include "imageio/base/uncodable.h"
#include "imageio/restore/outline.h"
#include "imageio/restore/salvage/pdf_source.h"

namespace qcodec::viewer {

namespace {

[[noreturn]] void throw_lost() { throw_damaged("nothing is left of it"); }

Picture picture_with_losses(SalvagedPage found) {
  std::vector<bool> lost(found.page.info.shape.height);
  std::vector<bool> doubtful = lost;
  for (const LostRows& rows : found.lost) {
    std::vector<bool>& marks = rows.unverified || rows.estimated ? doubtful : lost;
    std::fill_n(marks.begin() + rows.first, rows.count, true);
  }
  Picture picture = picture_of(std::move(found.page));
  picture.lost_rows = static_cast<int>(std::ranges::count(lost, true));
  picture.doubtful_rows = static_cast<int>(std::ranges::count(doubtful, true));
  return picture;
}

}  // namespace

Remains::Remains(const ByteSource& file, const Limits& limits,
                 std::vector<std::uint64_t> lost_sectors)
    : salvager_(file, {limits}, std::move(lost_sectors)) {
  succeeds([&] { rest_ = salvager_.bytes(); });
}

Contents Remains::contents() {
  Contents contents{salvager_.page_count()};
  if (const auto& index = salvager_.index()) {
    contents.format = recorded_format(index->source);
    contents.promise = promise_of(index->source);
  }
  if (holds_parts_of_pdf(salvager_)) {
    contents.format = Format::pdf;
  } else if (jpeg_file()) {
    contents.format = Format::jpeg;
    contents.pages = 1;
  } else if (contents.pages == 0 && rest_.bytes) {
    contents.note_start(*rest_.bytes);
    if (succeeds([&] { open_carried_pages(); })) contents.pages = carried_pages_->size();
  }
  return contents;
}

// No other format's stream starts with its file.
std::optional<StreamSummary> Remains::jpeg_file() const {
  const std::vector<StreamSummary> streams = salvager_.streams().list();
  if (streams.empty() || streams[0].info.offsets[0] != 0) return std::nullopt;
  return streams[0];
}

Picture Remains::page(std::size_t number) {
  if (const auto stream = jpeg_file()) return jpeg_file_page(*stream);
  if (salvager_.page_count() == 0) return carried_page(number, {});
  std::optional<SalvagedPage> found = salvager_.page(number, workers_);
  if (!found) throw_lost();
  if (found->page.info.is_carried()) return carried_page(number, found->page.info);
  return picture_with_losses(std::move(*found));
}

Picture Remains::jpeg_file_page(const StreamSummary& stream) {
  auto left = jpeg::salvage_stream(salvager_.streams(), stream, workers_);
  if (!left) throw_lost();
  Picture picture;
  if (const auto header = salvager_.page(0, workers_)) picture.info = header->page.info;
  for (const auto& rows : left->white_rows) picture.lost_rows += rows.count;
  picture.has_holes = picture.lost_rows == 0 && !left->lost.empty();
  picture.jpegs.push_back({0, 0, std::move(picture.lost_rows > 0 ? left->stand_in : left->bytes)});
  return picture;
}

void Remains::open_carried_pages() {
  if (carried_pages_) return;
  if (!rest_.bytes) throw_lost();
  const Limits& limits = salvager_.options().limits;
  if (salvager_.page_count() == 0) {
    carried_pages_ = find_pages(*rest_.bytes, limits);
    return;
  }
  const auto fetch = [this, limits](const StreamSummary& stream) {
    limits.check_page_bytes(stream.info.size);
    auto left = jpeg::salvage_stream(salvager_.streams(), stream, workers_);
    if (!left || !left->lost.empty()) pages_with_losses_.push_back(stream.info.page - 1);
    return left ? std::move(left->bytes) : Bytes(stream.info.size);
  };
  reader_.emplace(salvager_.file(), salvager_.options(), rest_.bytes.get(), &salvager_.streams());
  outline_ = outline(*reader_, Pels::blank, fetch);
  carried_pages_ = find_pages(*outline_, limits);
}

Picture Remains::carried_page(std::size_t number, const PageInfo& info) {
  open_carried_pages();
  Picture picture{.info = info};
  try {
    if (number < carried_pages_->size()) picture = (*carried_pages_)[number]();
  } catch (const Uncodable&) {
    throw_lost();  // Damaged bytes may seem to be of any kind.
  }
  picture.has_holes = !rest_.lost.empty() || std::ranges::count(pages_with_losses_, number) > 0;
  return picture;
}

std::unique_ptr<ByteSource> Remains::source() {
  auto source = std::make_unique<MemoryStore>();
  if (holds_parts_of_pdf(salvager_)) {
    if (salvage_pdf(salvager_, *source, workers_).has_only_scans) throw_lost();
  } else if (const auto stream = jpeg_file()) {
    source->write(jpeg_file_page(*stream).jpegs[0].bytes);
  } else if (rest_.bytes && rest_.bytes->size() > 0 && salvager_.page_count() == 0) {
    return salvager_.bytes().bytes;
  } else {
    throw_lost();
  }
  return source;
}

}  // namespace qcodec::viewer
