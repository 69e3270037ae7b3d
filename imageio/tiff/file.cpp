// Finds a TIFF's pages, and reads each by our own decoders or through libtiff.

#include <algorithm>

#include "container/wording.h"
#include "imageio/base/uncodable.h"
#include "imageio/tiff/copy.h"
#include "imageio/tiff/format.h"
#include "imageio/tiff/jpeg_page.h"
#include "imageio/tiff/libtiff_page.h"
#include "imageio/tiff/meaning.h"

namespace qcodec::tiff {

namespace {

// An extent that a page's restoration would write to.
struct Claim {
  Extent extent;
  std::size_t page = 0;
};

// Which pages have a claim that overlaps any other.
std::vector<bool> find_contested(std::vector<Claim> claims, std::size_t pages) {
  std::ranges::sort(claims, {}, [](const Claim& claim) { return claim.extent.offset; });
  std::vector<bool> contested(pages);
  Claim furthest;
  for (const Claim& claim : claims) {
    if (claim.extent.offset < furthest.extent.end())
      contested[claim.page] = contested[furthest.page] = true;
    if (claim.extent.end() > furthest.extent.end()) furthest = claim;
  }
  return contested;
}

class TiffFile final : public ImageFile {
 public:
  TiffFile(const ByteSource& file, const Limits& limits)
      : file_(file), limits_(limits), header_(read_header(file)) {
    const Chain chain = find_directories(file, header_, limits);
    Survey survey;
    for (std::size_t i = 0; i < chain.offsets.size(); ++i) {
      add_directory(i, chain.offsets[i], chain.offsets.size() == 1, survey);
    }
    if (!survey.has_whole_page) throw_damaged(survey.first_fault);
    if (!chain.fault.empty())
      notices_.push_back(chain.fault + "; no page after " + page_name(page_count() - 1) +
                         " can be found");
    shares_strips_ = find_contested(std::move(survey.claims), page_count());
  }

  bool is_compressed() const override { return compressed_; }
  std::size_t page_count() const override { return places_.size(); }
  PageInfo info(std::size_t number) const override { return entry(number).info; }
  Notices notices() const override { return notices_; }

  Page page(std::size_t number, Workers& /*workers*/) const override {
    const PageEntry source = entry(number);
    if (total_size(source.strips) > reading_budget()) throw Uncodable("strips that overlap");
    try {
      if (source.route == Route::own && !source.has_foreign_colours())
        return read_strips(file_, source, limits_);
    } catch (const Unreplayable&) {
      // Only its data shows that LZW is of the obsolete kind, which libtiff still reads.
    }
    return read_through_libtiff(file_, places_[number].directory, source, limits_);
  }

  // A page that we would only write again as we read it is not copied.
  std::unique_ptr<UndecodedPage> undecoded(std::size_t number, Format form) const override {
    if (form == jpeg::PlainJpeg::kForm && is_jpeg(directory(number)))
      return as_one_jpeg(file_, directory(number), entry(number), limits_);
    if (form != PackedPage::kForm) return nullptr;
    const PageEntry page = entry(number);
    const bool is_foreign = page.route != Route::own || page.layout.samples.colours > 1;
    const bool is_listed = page.slices == 1 && !page.cut_short &&
                           std::ranges::count(page.strips, 0U, &Extent::size) == 0;
    auto copy = std::make_unique<PackedPage>();
    if (!is_foreign || !is_listed || !copy_page(file_, directory(number), page.strips, *copy))
      return nullptr;
    return copy;
  }

  ImportedPage import(std::size_t number, ImportOptions options) const override {
    PageEntry source = entry(number);
    if (source.route == Route::libtiff_strips) throw Unreplayable(source.obstacle);
    if (source.route != Route::own) throw Uncodable(source.obstacle);
    if (shares_strips_[number]) throw Unreplayable("strips that overlap");
    if (source.layout.compression != Compression::deflate)
      return import_strips(file_, source, limits_, options);
    source.layout.compression = Compression::exact_deflate;
    ImportedPage imported = import_strips(file_, source, limits_, options);
    imported.version = FormatVersion::release2;  // Even if no strip could be traced.
    return imported;
  }

  std::vector<SourceStream> streams() const override {
    std::vector<SourceStream> found;
    for (const std::size_t number : jpeg_pages_) {
      for (SourceStream& stream :
           jpeg_streams(file_, directory(number), entry(number), number, limits_)) {
        found.push_back(std::move(stream));
      }
    }
    return found;
  }

 private:
  struct Place {
    std::uint64_t directory;
    Slice slice;
  };

  struct Survey {
    std::vector<Claim> claims;
    std::uint64_t work = 0;
    bool has_whole_page = false;
    std::string first_fault;
  };

  // Pages may share tables and strips, but not so often that reading them takes quadratic time.
  std::uint64_t reading_budget() const { return 16 * file_.size() + (1 << 20); }

  Directory directory(std::size_t number) const {
    return {file_, header_.dialect, places_.at(number).directory};
  }

  PageEntry entry(std::size_t number) const {
    return interpret(directory(number), places_[number].slice, file_.size(), limits_);
  }

  void note(const std::string& text) {
    constexpr std::size_t kMostNotices = 10;
    if (notices_.size() < kMostNotices) notices_.push_back(text);
    if (notices_.size() == kMostNotices)
      notices_.emplace_back("further faults of structure are not listed");
  }

  // One that is broken gives no page. Its bytes return all the same.
  void add_directory(std::size_t index, std::uint64_t offset, bool is_only, Survey& survey) {
    const Directory table(file_, header_.dialect, offset);
    const std::string name = "directory " + std::to_string(index + 1);
    survey.work += table.extent().size;
    try {
      for (std::uint64_t slice = 0, slices = 1; slice < slices && survey.work <= reading_budget();
           ++slice) {
        const PageEntry page = interpret(table, {slice, is_only}, file_.size(), limits_);
        slices = page.slices;
        if (is_jpeg(table)) jpeg_pages_.push_back(page_count());
        add_page({offset, {slice, is_only}}, page, survey);
      }
      compressed_ &= table.integer(Tag::compression, 1) != 1;
      if (table.find_integers(Tag::sub_directories))
        note(name + " has sub-images, which are not pages");
      for (const Tag tag : table.lost_tags()) {
        note(name + ": the value of tag " + std::to_string(static_cast<int>(tag)) +
             " lies beyond the end of the file");
      }
    } catch (const Error& error) {
      if (error.kind() != ErrorKind::damaged) throw;
      if (survey.first_fault.empty()) survey.first_fault = error.cause();
      note(name + " gives no page (" + error.cause() + ")");
      for (const Entry& lost : table.entries()) survey.work += lost.value.size;
    }
    if (survey.work > reading_budget()) throw_damaged("the TIFF file's directories overlap");
  }

  void add_page(const Place& place, const PageEntry& page, Survey& survey) {
    limits_.check_pages(page_count() + 1);
    survey.work +=
        sizeof(PaletteEntry) * page.info.palette.size() + sizeof(Extent) * page.strips.size();
    survey.has_whole_page |= !page.cut_short;
    if (page.cut_short) {
      const std::string fault = "the TIFF file is cut short or broken: a strip lies beyond its end";
      if (survey.first_fault.empty()) survey.first_fault = fault;
      note(page_name(page_count()) + ": " + fault);
    }
    std::vector<Extent> joined;
    for (const Extent& strip : page.strips) add_extent(joined, strip);
    for (const Extent& extent : joined) survey.claims.push_back({extent, page_count()});
    places_.push_back(place);
  }

  const ByteSource& file_;
  Limits limits_;
  Header header_;
  std::vector<Place> places_;
  std::vector<bool> shares_strips_;
  std::vector<std::size_t> jpeg_pages_;
  Notices notices_;
  bool compressed_ = true;
};

constexpr auto kWrite = [](Conversion& pages, ByteStore& output) { write(pages, output); };
constexpr Target kTargets[] = {{".tif", Format::tiff, kWrite}, {".tiff", Format::tiff, kWrite}};

bool recognise(ByteView start) {
  return starts_with(start, "II*\0") || starts_with(start, "MM\0*") ||
         starts_with(start, "II+\0") || starts_with(start, "MM\0+");
}

}  // namespace

const SourceFormat kFormat = {.id = Format::tiff,
                              .name = name(Format::tiff),
                              .recognise = recognise,
                              .read = make_as<ImageFile, TiffFile>,
                              .targets = kTargets};

}  // namespace qcodec::tiff
