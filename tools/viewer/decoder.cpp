// The viewer's side of the library. Each exported function returns a JSON object, which has `error`
// if it failed, and may leave bytes for viewer_bytes. Both last until the next call.

#include <nlohmann/json.hpp>
#include <optional>
#include <string>

#include "codec/compiler.h"
#include "container/reader.h"
#include "container/repair/salvage.h"
#include "container/repair/succeeds.h"
#include "imageio/base/page_notices.h"
#include "imageio/base/printable.h"
#include "imageio/base/samples.h"
#include "imageio/base/shades.h"
#include "imageio/restore/description_text.h"
#include "imageio/restore/shown_page.h"

// In imports.js. JavaScript has no integers of 64 bits here, so offsets are doubles.
extern "C" bool viewer_read(double offset, std::uint8_t* bytes, std::size_t size);
extern "C" void viewer_progress(double share);

namespace qcodec::viewer {

namespace {

using Json = nlohmann::json;

// The module's memory ends at 2 GiB, and must hold a page several times over.
constexpr std::uint64_t kMostPageBytes = 256 << 20;

const char* const kOtherWays = "The program qcodec can convert it.";

class BrowserFile final : public ByteSource {
 public:
  explicit BrowserFile(std::uint64_t size) : size_(size) {}

  std::uint64_t size() const override { return size_; }

  // A stripe is read just before it is decoded, so the bytes read so far tell the progress.
  void expect(std::uint64_t bytes) {
    expected_ = bytes;
    read_ = 0;
  }

 private:
  void read_checked(std::uint64_t offset, ByteSpan destination) const override {
    constexpr std::size_t kLeastStripe = 1 << 12;
    if (destination.size() >= kLeastStripe) {
      if (read_ > 0 && read_ < expected_)
        viewer_progress(static_cast<double>(read_) / static_cast<double>(expected_));
      read_ += destination.size();
    }
    if (!viewer_read(static_cast<double>(offset), destination.data(), destination.size())) {
      throw Error(ErrorKind::io, "the browser cannot read the file", "open it again");
    }
  }

  std::uint64_t size_;
  std::uint64_t expected_ = 0;
  mutable std::uint64_t read_ = 0;
};

std::string explanation(const Error& error) {
  const std::string cause = printable(error.cause());
  switch (error.kind()) {
    case ErrorKind::damaged:
      return "This file is damaged: " + cause + ". \"qcodec repair\" may be able to mend it.";
    case ErrorKind::limit:
      return std::string("This is too large for the viewer: ") + cause + ". " + kOtherWays;
    default:
      return "This cannot be shown: " + cause + ".";
  }
}

// Into rows as PNG has them.
Json pack(Page page, Bytes& rows) {
  make_alpha_plain(page);
  make_min_is_black(page);
  const PageInfo& info = page.info;
  Json json = {{"width", info.shape.width},
               {"height", info.shape.height},
               {"orientation", info.orientation},
               {"channels", page.planes.size()},
               {"range", info.shape.max_sample},
               {"least", info.is_signed ? -(info.shape.max_sample + 1) / 2 : 0}};
  drop_placeholder_resolution(page);
  if (const auto& resolution = info.resolution;
      resolution && resolution->x.denominator != 0 && resolution->y.denominator != 0) {
    constexpr double kUnitsInAMetre[] = {1, 100 / 2.54, 100, 1};
    const double units = kUnitsInAMetre[static_cast<int>(resolution->unit)];
    json["xResolution"] = units * resolution->x.numerator / resolution->x.denominator;
    json["yResolution"] = units * resolution->y.numerator / resolution->y.denominator;
    json["perMetre"] = resolution->unit != ResolutionUnit::none;
  }

  SampleLayout samples{info.shape.wide() ? 16 : 8, page.is_colour() ? 3 : 1, page.has_alpha()};
  if (info.shape.bilevel() && page.planes.size() == 1) samples.bits = 1;
  page.info.is_signed = false;  // Its samples are held with a bias, and so are shades already.
  spread(page, samples.bits);
  const std::size_t row_bytes = samples.row_bytes(info.shape.width);
  rows.resize(row_bytes * info.shape.height);
  for (int y = 0; y < info.shape.height; ++y)
    pack_row(page, samples, {0, y, info.shape.width}, &rows[y * row_bytes]);
  json["depth"] = samples.bits;
  json["size"] = rows.size();
  return json;
}

class OpenFile {
 public:
  explicit OpenFile(std::uint64_t size) : file_(size) {}

  Json open() {
    // A file that has lost its start is known only by scanning it, which takes its time.
    constexpr std::uint64_t kMostToScan = 64 << 20;
    if (!has_qci_signature(file_.read(0, std::min<std::uint64_t>(file_.size(), 4))) &&
        (file_.size() > kMostToScan || salvager().page_count() == 0)) {
      return {{"error", "This is not a .qci file."}};
    }
    try {
      reader_.emplace(file_, options_);
      return {{"count", reader_->page_count()}, {"info", info_text()}};
    } catch (const Error& error) {
      if (error.kind() != ErrorKind::damaged || salvager().page_count() == 0) throw;
      reader_.reset();
      return {{"count", salvager().page_count()},
              {"info", "The file is too damaged to be described."},
              {"warning", explanation(error)}};
    }
  }

  Json decode(std::size_t number, Bytes& rows) {
    std::string warning;
    std::optional<Page> page;
    try {
      if (reader_) page = decode_sound(number);
    } catch (const Error& error) {
      if (error.kind() != ErrorKind::damaged) throw;
      warning = explanation(error) + " ";
    }
    if (!page) page = decode_damaged(number, warning);
    if (!page) return {{"error", warning + "Nothing is left of this page."}};
    if (page->info.is_carried()) {
      return {
          {"error",
           std::string(
               "This page is held as the source's own bytes, as screenshots and JPEG pages are. ") +
               kOtherWays}};
    }
    if (page->info.channels.space == ColourSpace::foreign)
      return {{"error", std::string("This page has colours of a space that is not known here. ") +
                            kOtherWays}};
    inks_to_light(*page);
    PageNotices notices;
    notices.add(number, *page);
    for (const std::string& line : notices.lines()) warning += "Note, " + line + ". ";
    Json json = pack(std::move(*page), rows);
    json["warning"] = warning;
    return json;
  }

  Json source(Bytes& bytes) const {
    const ByteSource* const stored = reader_ ? reader_->stored_source() : nullptr;
    if (!stored || stored->size() > kMostPageBytes) {
      return {{"error", std::string(stored ? "The source is too large for the viewer."
                                           : "This file has no coded pages.") +
                            " The program qcodec can restore its source."}};
    }
    bytes = stored->read(0, stored->size());
    return {{"size", bytes.size()}};
  }

 private:
  const Salvager& salvager() {
    if (!salvager_) salvager_.emplace(file_, options_);
    return *salvager_;
  }

  std::string info_text() const {
    return "file: " + description_text(describe_contents(*reader_), file_.size());
  }

  Page decode_sound(std::size_t number) {
    file_.expect(reader_->summary(number).coded_bytes);
    Page page = reader_->decode_page(number, workers_);
    if (!page.info.is_carried() && !succeeds([&] { finish_shown_page(*reader_, page); }))
      page.notices.emplace_back(
          "the source's other parts are damaged, so any transparency is lost");
    return page;
  }

  std::optional<Page> decode_damaged(std::size_t number, std::string& warning) {
    std::optional<SalvagedPage> found = salvager().page(number, workers_);
    if (!found) return std::nullopt;
    for (const LostRows& rows : found->lost) {
      warning += "Rows " + std::to_string(rows.first + 1) + " to " +
                 std::to_string(rows.first + rows.count) +
                 (rows.estimated    ? " have lost a colour, which is guessed. "
                  : rows.unverified ? " are unverified. "
                                    : " are lost, and shown white. ");
    }
    return std::move(found->page);
  }

  const DecodingOptions options_{.limits = {.max_page_bytes = kMostPageBytes}};
  BrowserFile file_;
  Workers workers_;
  std::optional<Reader> reader_;
  std::optional<Salvager> salvager_;
};

// A worker opens one file.
std::optional<OpenFile> open_file;
Bytes result_bytes;

template <typename Action>
const char* answer(Action action) {
  static std::string text;
  Json json;
  try {
    json = action();
  } catch (const Error& error) {
    json["error"] = explanation(error);
  } catch (const std::bad_alloc&) {
    json["error"] = explanation({ErrorKind::limit, "the browser has too little memory"});
  }
  text = json.dump();
  return text.c_str();
}

}  // namespace

extern "C" {

QCODEC_EXPORT const char* viewer_open(double size) {
  return answer([&] { return open_file.emplace(static_cast<std::uint64_t>(size)).open(); });
}

QCODEC_EXPORT const char* viewer_decode(std::size_t number) {
  return answer([&] { return open_file->decode(number, result_bytes); });
}

QCODEC_EXPORT const char* viewer_source() {
  return answer([] { return open_file->source(result_bytes); });
}

QCODEC_EXPORT const std::uint8_t* viewer_bytes() { return result_bytes.data(); }
}

}  // namespace qcodec::viewer
