#include "tools/viewer/decoder/open_file.h"

#include <utility>

#include "container/repair/succeeds.h"
#include "imageio/base/uncodable.h"
#include "imageio/restore/description_text.h"
#include "imageio/restore/outline.h"
#include "imageio/restore/restore.h"
#include "imageio/restore/shown_page.h"

namespace qcodec::viewer {

namespace {

// The module's memory ends at 2 GiB, and must hold a page several times over.
constexpr Limits kLimits{.max_page_bytes = 256 << 20};

// Each decodes the whole file.
constexpr int kMostTrials = 4;

}  // namespace

template <typename Action>
auto OpenFile::mending_if_need_be(Action action) {
  try {
    return action();
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::damaged || !has_new_damage()) throw;
    mend(error);
  }
  return action();
}

// A sound .qci may hold a source that is broken.
bool OpenFile::has_new_damage() {
  return !mended_ && !succeeds([&] { reader().check_sections(); });
}

void OpenFile::mend(const Error& fault) {
  file_.expect(0);
  report(Stage::mending);
  carried_pages_.reset();
  outline_.reset();
  reader_.reset();
  const auto proof = [&](const ByteSource& qci) { verify(Reader(qci, {kLimits}), workers_); };
  damage_ = {mended_.emplace(file_, mends_).prove(proof, kMostTrials), fault.cause()};
}

const Reader& OpenFile::reader() {
  return reader_ ? *reader_ : reader_.emplace(best_bytes(), DecodingOptions{kLimits});
}

bool OpenFile::is_beyond_repair() const {
  return damage_ && damage_->verdict != MendedFile::Verdict::proven;
}

Remains& OpenFile::remains() {
  return remains_ ? *remains_ : remains_.emplace(best_bytes(), kLimits, mended_->lost_sectors());
}

const std::vector<CarriedPage>& OpenFile::carried_pages() {
  if (carried_pages_) return *carried_pages_;
  const ByteSource* source = whole_source(reader());
  if (!source) {
    // A PNM image is found only by reading the one before it.
    const bool is_pnm = recorded_format(reader().source()) == Format::pnm;
    outline_ = outline(reader(), is_pnm ? Pels::replayed : Pels::blank);
    source = outline_.get();
  }
  return carried_pages_.emplace(find_pages(*source, kLimits));
}

Contents OpenFile::open() {
  try {
    return sound_contents();
  } catch (const Error& error) {
    // A damaged version looks like a later release's.
    if (error.kind() != ErrorKind::damaged && error.kind() != ErrorKind::unsupported) throw;
    mend(error);
  }
  try {
    return sound_contents();
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::damaged) throw;
  }
  return remains().contents();
}

Contents OpenFile::sound_contents() {
  const Description description = describe_contents(reader());
  Contents contents{.pages = description.pages.size(),
                    .format = recorded_format(description.source),
                    .promise = description.source.promise,
                    .description = description_text(description, file_.size())};
  const ByteSource* const whole = contents.pages == 0 ? whole_source(reader()) : nullptr;
  if (whole) {
    contents.note_start(*whole);
    if (!succeeds([&] { contents.pages = carried_pages().size(); }) && has_new_damage())
      throw_damaged("the source's directories cannot be read");
  }
  return contents;
}

Picture OpenFile::page(std::size_t number) {
  try {
    return mending_if_need_be([&] { return sound_page(number); });
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::damaged) throw;
    if (!is_beyond_repair()) throw Uncodable(error.cause());
  }
  return remains().page(number);
}

Picture OpenFile::sound_page(std::size_t number) {
  if (reader().page_count() == 0) return carried_page(number, {});
  const PageSummary summary = reader().summary(number);
  if (summary.info.is_carried()) return carried_page(number, summary.info);
  file_.expect(summary.coded_bytes);
  Page page = reader().decode_page(number, workers_);
  if (!succeeds([&] { finish_shown_page(reader(), page); }))
    page.notices.emplace_back("the file's other parts are damaged, so any transparency is lost");
  return picture_of(std::move(page));
}

Picture OpenFile::carried_page(std::size_t number, const PageInfo& info) {
  if (!can_restore(reader())) throw Uncodable("no model suits it");
  const Format format = recorded_format(reader().source());
  const bool may_have_pages =
      format == Format::tiff || format == Format::pnm || reader().page_count() == 0;
  if (!may_have_pages || carried_pages().empty()) return {.info = info};
  if (number >= carried_pages().size()) throw_damaged("the pages do not match the source's");
  return carried_pages()[number]();
}

bool OpenFile::give_source() {
  file_.expect(0);
  try {
    mending_if_need_be([&] { give_sound_source(); });
    return true;
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::damaged || !is_beyond_repair()) throw;
  }
  const std::unique_ptr<ByteSource> left = remains().source();
  GivenSource source(left->size());
  left->copy(0, left->size(), source);
  source.flush();
  return false;
}

void OpenFile::give_sound_source() {
  GivenSource source(reader().source().size);
  if (reader().source().promise == Promise::same_file) {
    restore(reader(), source, workers_);
  } else {
    MemoryStore image;  // Its offsets are set once its strips are written.
    restore(reader(), image, workers_);
    source.write(image.bytes());
  }
  source.flush();
}

}  // namespace qcodec::viewer
