#include "imageio/pdf/format.h"

#include <algorithm>

#include "imageio/base/uncodable.h"
#include "imageio/jpeg/source.h"
#include "imageio/pdf/body.h"
#include "imageio/pdf/pels_alone.h"
#include "imageio/pdf/rest.h"
#include "imageio/pdf/survey.h"
#include "imageio/pdf/writer.h"

namespace qcodec::pdf {

namespace {

constexpr std::string_view kCaveat = "these are the images that the PDF holds, not rendered pages";

// A chart or a screenshot repeats itself, which packing finds and the gray models do not. Deflate
// has then found much of it too.
bool may_be_drawn(const Scan& scan) {
  constexpr std::uint64_t kLeastGain = 2;
  const int colours = scan.layout.samples.colours;
  return colours > 1 && !scan.filters.empty() &&
         scan.extent.size < scan.info.shape.bytes() * colours / kLeastGain;
}

class SourceFile final : public ImageFile {
 public:
  SourceFile(const ByteSource& file, const Limits& limits)
      : file_(file), limits_(limits), survey_(survey(file, limits)) {}

  std::size_t page_count() const override { return survey_.scans.size(); }
  PageInfo info(std::size_t number) const override { return survey_.scans.at(number).info; }

  Page page(std::size_t number, Workers& /*workers*/) const override {
    return read_scan(file_, survey_.scans.at(number), limits_);
  }

  ImportedPage import(std::size_t number, ImportOptions options) const override {
    const Scan& scan = survey_.scans.at(number);
    ImportedPage imported = import_scan(file_, scan, limits_, options);
    if (may_be_drawn(scan) && imported.only_if_smaller)
      imported.carried_size =
          packed_size_of(file_, scan.extent, scan.filters) + imported.recipe.size();
    return imported;
  }

  bool write_rest(const std::vector<Extent>& gaps, const Packing& packing, Writer& writer,
                  Workers& workers) const override {
    pdf::write_rest(file_, survey_, gaps, packing, writer, workers);
    return true;
  }

  std::string_view caveat() const override { return kCaveat; }

  std::vector<SourceStream> streams() const override {
    std::vector<SourceStream> found;
    for (const auto& [offset, stream] : survey_.streams) {
      if (stream.holds_jpeg)
        found.push_back(jpeg::whole_stream(file_, stream.extent, stream.filters, limits_));
    }
    return found;
  }

  bool is_compressed() const override { return false; }
  Notices notices() const override { return survey_.notices; }

  PelsAlone pels_alone() const override { return pdf::pels_alone(file_, survey_, limits_); }
  std::optional<std::uint32_t> document_pages() const override { return survey_.page_count; }

 private:
  const ByteSource& file_;
  Limits limits_;
  Survey survey_;
};

constexpr Target kTargets[] = {{".pdf", Format::pdf, write}};

}  // namespace

const SourceFormat kFormat = {.id = Format::pdf,
                              .name = name(Format::pdf),
                              .recognise = starts_as_pdf,
                              .read = make_as<ImageFile, SourceFile>,
                              .caveat = kCaveat,
                              .targets = kTargets};

}  // namespace qcodec::pdf
