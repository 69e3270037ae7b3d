#include "imageio/archive/salvaged_pages.h"

#include "container/repair/succeeds.h"
#include "container/wording.h"
#include "imageio/archive/qci_pages.h"
#include "imageio/restore/shown_page.h"

namespace qcodec {

namespace {

std::string span_text(const char* unit, std::uint64_t first, std::uint64_t count) {
  return std::string(unit) + " " + std::to_string(first + 1) + " to " +
         std::to_string(first + count);
}

}  // namespace

std::string describe_loss(std::size_t number, const LostRows& rows) {
  const std::string which = page_name(number) + ": " + span_text("rows", rows.first, rows.count) +
                            (rows.plane > 0 ? " of the alpha plane" : "");
  if (rows.estimated) return which + " have lost a colour, which is guessed from the others";
  return which + (rows.unverified ? " are unverified" : " are lost");
}

std::vector<std::string> describe_losses(const std::vector<LostBytes>& lost) {
  std::vector<std::string> lines;
  lines.reserve(lost.size());
  for (const LostBytes& loss : lost) {
    lines.push_back(span_text("bytes", loss.first, loss.count) + " of the source" +
                    (loss.unverified ? " are unverified" : " are lost"));
  }
  return lines;
}

SalvagedPages::SalvagedPages(const Salvager& salvager, Workers& workers)
    : salvager_(salvager), streams_(salvager) {
  if (open_jpeg_file(workers)) return;
  survives([&] { open_carried_pages(); });
  if (salvager.page_count() == 0) {
    missing_ = describe_losses(bytes_.lost);
    for (std::size_t number = 0; carried_ && number < carried_->page_count(); ++number) {
      add_carried(number, workers);
    }
    return;
  }
  if (!salvager.index()) {
    missing_.push_back("the index is lost, and with it any page after page " +
                       std::to_string(salvager.page_count()));
  }
  workers.in_order(
      salvager.page_count(), [&](std::size_t number) { return salvager.page(number, workers); },
      [&](std::size_t number, const std::optional<SalvagedPage>& found) {
        if (!found) {
          missing_.push_back(page_name(number) + " is lost");
        } else if (found->page.info.is_carried()) {
          add_carried(number, workers);
        } else {
          survivors_.push_back({number, found->page.info, false});
          for (const LostRows& rows : found->lost) missing_.push_back(describe_loss(number, rows));
        }
      });
}

bool SalvagedPages::open_jpeg_file(Workers& workers) {
  std::optional<SalvagedJpegFile> file = salvage_jpeg_file(salvager_, workers);
  if (!file) return false;
  auto bytes = std::make_unique<MemoryStore>();
  bytes->write(file->bytes);
  bytes_.bytes = std::move(bytes);
  missing_ = std::move(file->missing);
  if (survives([&] { carried_ = open_image(*bytes_.bytes, salvager_.options().limits); }))
    check_pels(*carried_, salvager_.options().limits);
  add_carried(0, workers);
  return true;
}

void SalvagedPages::open_carried_pages() {
  bytes_ = salvager_.bytes();
  if (salvager_.page_count() == 0) {
    carried_ = open_image(*bytes_.bytes, salvager_.options().limits);
    check_pels(*carried_, salvager_.options().limits);
  } else {
    carried_ = open_pages(reader_.emplace(salvager_.file(), salvager_.options(), bytes_.bytes.get(),
                                          &salvager_.streams()),
                          streams_.fetcher());
  }
}

void SalvagedPages::add_carried(std::size_t number, Workers& workers) {
  PageInfo info;
  const bool is_left = carried_ && survives([&] {
                         info = carried_->info(number);
                         if (!carried_->undecoded(number, Format::tiff))
                           carried_->page(number, workers);
                       });
  const StreamLoss loss = streams_.loss(number);
  if (!is_left || loss == StreamLoss::all) {
    missing_.push_back(page_name(number) + " is lost");
    return;
  }
  survivors_.push_back({number, info, true});
  if (loss == StreamLoss::some) missing_.push_back(page_name(number) + ": some rows are lost");
  if (!bytes_.lost.empty()) {
    missing_.push_back(page_name(number) + " is unverified, as it is held among damaged bytes");
  }
}

Page SalvagedPages::page(std::size_t number, Workers& workers) const {
  const Survivor& survivor = survivors_.at(number);
  if (survivor.carried) return carried_->shown_page(survivor.number, workers);
  std::optional<SalvagedPage> found = salvager_.page(survivor.number, workers);
  if (!found || found->page.info.is_carried()) throw_damaged("the file changed while it was read");
  if (reader_) survives([&] { finish_shown_page(*reader_, found->page); });
  return std::move(found->page);
}

std::unique_ptr<UndecodedPage> SalvagedPages::undecoded(std::size_t number, Format form) const {
  const Survivor& survivor = survivors_.at(number);
  return survivor.carried ? carried_->undecoded(survivor.number, form) : nullptr;
}

}  // namespace qcodec
