#include "imageio/pdf/writer.h"

#include <array>
#include <charconv>
#include <cstdint>
#include <optional>
#include <string_view>
#include <utility>

#include "imageio/base/shades.h"
#include "imageio/pdf/image.h"
#include "imageio/pdf/layout.h"

namespace qcodec {
namespace {

ByteView bytes_of(std::string_view text) {
  return {reinterpret_cast<const std::uint8_t*>(text.data()), text.size()};
}

// PDF allows no exponent, and the locale must not choose the decimal point.
std::string real(double value) {
  std::array<char, 32> digits{};
  char* end = std::to_chars(digits.begin(), digits.end(), value, std::chars_format::fixed, 6).ptr;
  while (end[-1] == '0') --end;
  return {digits.data(), end[-1] == '.' ? end - 1 : end};
}

std::string reference(std::size_t object) { return std::to_string(object) + " 0 R"; }

// PDF's file structure: numbered objects in any order, and then a table of where they are.
class PdfFile {
 public:
  explicit PdfFile(ByteSink& output) : output_(output) {
    write("%PDF-1.6\n%\xE2\xE3\xCF\xD3\n");  // The second line marks the file as binary.
  }

  std::size_t reserve() {
    offsets_.push_back(0);
    return offsets_.size();
  }

  void define(std::size_t object, const std::string& entries, ByteView stream = {}) {
    if (position_ > kLargestOffset) {
      throw Error(ErrorKind::limit, "a PDF cannot exceed 10 GB", "write fewer pages at a time");
    }
    offsets_[object - 1] = position_;
    write(std::to_string(object) + " 0 obj\n<< " + entries);
    if (stream.empty()) return write(" >>\nendobj\n");
    write(" /Length " + std::to_string(stream.size()) + " >>\nstream\n");
    write(stream);
    write("\nendstream\nendobj\n");
  }

  // Returns a reference to the new object.
  std::string add(const std::string& entries, ByteView stream = {}) {
    const std::size_t object = reserve();
    define(object, entries, stream);
    return reference(object);
  }

  void finish(const std::string& catalog) {
    const std::string size = std::to_string(offsets_.size() + 1);
    std::string table = "xref\n0 " + size + "\n0000000000 65535 f \n";
    for (const std::uint64_t offset : offsets_) {
      const std::string digits = std::to_string(offset);
      table.append(kOffsetDigits - digits.size(), '0').append(digits).append(" 00000 n \n");
    }
    write(table + "trailer\n<< /Size " + size + " /Root " + catalog + " >>\nstartxref\n" +
          std::to_string(position_) + "\n%%EOF\n");
  }

 private:
  static constexpr std::size_t kOffsetDigits = 10;
  static constexpr std::uint64_t kLargestOffset = 9'999'999'999;

  void write(std::string_view text) { write(bytes_of(text)); }
  void write(ByteView bytes) {
    output_.write(bytes);
    position_ += bytes.size();
  }

  ByteSink& output_;
  std::uint64_t position_ = 0;
  std::vector<std::uint64_t> offsets_;
};

struct PdfPage {
  PdfLayout layout;
  PdfImage image;
  std::optional<PdfImage> alpha;
};

PdfLayout lay_out(Conversion& pages, std::size_t number, const PageInfo& info) {
  const PdfLayout layout = lay_out_pdf_page(info);
  if (!layout.true_size) {
    pages.note(number,
               "no usable resolution, so " + std::to_string(kAssumedPdfDpi) + " dpi is assumed");
  }
  if (layout.has_margin)
    pages.note(number, "a PDF's page has at least 3 points a side, so it gets a margin");
  return layout;
}

PdfPage prepare_jpeg(Conversion& pages, std::size_t number, jpeg::PlainJpeg jpeg) {
  Page page{pages.source.info(number), {}, jpeg.notices};
  drop_placeholder_resolution(page);
  pages.note(number, page);
  return {lay_out(pages, number, page.info), make_pdf_jpeg_image(std::move(jpeg)), {}};
}

PdfPage prepare(Conversion& pages, std::size_t number) {
  if (const auto jpeg = pages.source.undecoded_as<jpeg::PlainJpeg>(number))
    return prepare_jpeg(pages, number, std::move(*jpeg));
  Page page = pages.page(number);
  const PageInfo& info = page.info;
  if (info.is_signed) throw_cannot_hold(number, "has signed samples", "PDF", "TIFF");
  PdfPage result{lay_out(pages, number, info),
                 page.is_colour() ? make_pdf_colour_image(page)
                                  : make_pdf_image(std::move(page.planes.at(0)), info),
                 {}};
  if (page.has_alpha()) result.alpha = make_pdf_image(std::move(page.planes.back()), {});
  if (pdf_spreads_samples(info)) {
    pages.note(number, "samples of 0 to " + std::to_string(info.shape.max_sample) +
                           " are spread reversibly over " + (info.shape.wide() ? "16" : "8") +
                           " bits");
  }
  return result;
}

// Returns a reference to the page.
std::string add_page(PdfFile& file, const PdfPage& page, std::size_t parent) {
  std::string entries = page.image.entries;
  if (page.alpha) entries += " /SMask " + file.add(page.alpha->entries, page.alpha->stream);
  const std::string image = file.add(entries, page.image.stream);

  const PdfLayout& layout = page.layout;
  std::string drawing;
  for (const double element : layout.matrix) drawing += real(element) + ' ';
  const std::string contents = file.add("", bytes_of(drawing + "cm /Image Do"));

  return file.add("/Type /Page /Parent " + reference(parent) + " /MediaBox [0 0 " +
                  real(layout.width) + ' ' + real(layout.height) + ']' +
                  (layout.user_unit > 1 ? " /UserUnit " + real(layout.user_unit) : "") +
                  " /Resources << /XObject << /Image " + image + " >> >> /Contents " + contents);
}

}  // namespace

void pdf::write(Conversion& pages, ByteStore& output) {
  PdfFile file(output);
  const std::size_t tree = file.reserve();
  std::string kids;
  pages.for_each(
      [&](std::size_t number) { return prepare(pages, number); },
      [&](std::size_t, const PdfPage& page) { kids += '\n' + add_page(file, page, tree); });
  file.define(
      tree, "/Type /Pages /Count " + std::to_string(pages.pages.size()) + " /Kids [" + kids + ']');
  file.finish(file.add("/Type /Catalog /Pages " + reference(tree)));
}

}  // namespace qcodec
