#include "imageio/restore/description_text.h"

#include <algorithm>
#include <vector>

#include "container/model_table.h"
#include "container/wording.h"
#include "imageio/base/format.h"
#include "imageio/base/phrases.h"
#include "imageio/base/printable.h"

namespace qcodec {

namespace {

std::string resolution_text(const Resolution& resolution) {
  const auto value = [](Rational ratio) {
    if (ratio.denominator == 0) return std::to_string(ratio.numerator) + "/0";
    return formatted("%g", static_cast<double>(ratio.numerator) / ratio.denominator);
  };
  const std::string pels = value(resolution.x) + " x " + value(resolution.y);
  if (resolution.unit == ResolutionUnit::none) return pels + " without unit";
  return (pels + " per ").append(name(resolution.unit));
}

std::string plane_text(const PlaneSummary& plane) {
  std::string text(name(plane.model));
  if (plane.coder != CoderId::none) text.append(" on ").append(name(plane.coder));
  if (has_matching(plane.model)) {
    text += plane.matching ? " with glyph matching" : " without glyph matching";
  }
  return text;
}

// Names each way of coding once.
std::string colours_text(const PageSummary& page) {
  std::vector<std::string> ways;
  std::string text;
  for (std::size_t plane = 0; plane < page.info.channels.colours(); ++plane) {
    std::string way = plane_text(page.planes[plane]);
    if (std::ranges::count(ways, way) > 0) continue;
    text.append(ways.empty() ? "planes by " : " and ").append(way);
    ways.push_back(std::move(way));
  }
  return text;
}

std::string jpeg_text(const CodedJpeg& jpeg) {
  return (printable_size(jpeg.bytes) + ", ").append(name(jpeg.model)) + ", " +
         printable_size(jpeg.coded_bytes);
}

std::string page_text(const PageSummary& page, std::optional<std::size_t> group,
                      const CodedJpeg* jpeg) {
  const PageInfo& info = page.info;
  List list;
  if (info.document_page > 0) list.add("on PDF page " + std::to_string(info.document_page));
  list.add(std::to_string(info.shape.width) + " x " + std::to_string(info.shape.height));
  if (info.resolution) list.add(resolution_text(*info.resolution));
  if (info.orientation != 1) list.add("orientation " + std::to_string(info.orientation));
  if (jpeg != nullptr) return list.text() + ", JPEG of " + jpeg_text(*jpeg);
  if (info.is_carried()) return list.text() + ", stored as bytes";
  list.add(counted(info.shape.depth(), "bit") + (info.is_signed ? " signed" : ""));
  if (info.channels.is_colour()) {
    list.add(name(info.channels.space));
    list.add(colours_text(page));
  } else {
    list.add(name(info.photometric));
    list.add(plane_text(page.planes.front()));
  }
  if (group) list.add("in the group from " + page_name(*group));
  if (info.channels.extra) list.add("alpha by " + plane_text(page.planes.back()));
  list.add(printable_size(page.coded_bytes));
  return list.text();
}

std::string protection_text(const Protection& protection) {
  const std::uint64_t run = protection.consecutive_sectors();
  std::string text = std::to_string(protection.percent) + "%; any " +
                     counted(protection.scattered_sectors(), "sector") + " of 4 KiB may be lost";
  if (run == protection.scattered_sectors()) return text;
  return text + ", or " + std::to_string(run) + " in a row (" + printable_size(run * kSectorSize) +
         ")";
}

std::string summary_of(const Description& description, std::uint64_t file_size) {
  List list;
  list.add(name(description.source.promise));
  if (description.stored) list.add("stored whole");
  add_counts(list, description.pages.size(), description.document_pages);
  list.add(printable_size(file_size));
  return list.text();
}

}  // namespace

std::string_view name(Promise promise) {
  return name_among(promise, {"same image", "same file", "same pels"});
}

std::string_view name(ColourSpace space) {
  return name_among(space, {"gray", "RGB", "CMYK", "other colours"});
}

std::string_view name(Channel channel) {
  return name_among(channel, {"alpha", "premultiplied alpha", "unspecified", "gray", "red", "green",
                              "blue", "cyan", "magenta", "yellow", "black", "other"});
}

std::string_view name(Photometric photometric) {
  return name_among(photometric, {"min-is-white", "min-is-black", "palette"});
}

std::string_view name(ResolutionUnit unit) {
  return name_among(unit, {"none", "inch", "centimetre", "metre"});
}

void add_counts(List& list, std::size_t pages, std::optional<std::uint32_t> document_pages) {
  if (document_pages > 0U) list.add(counted(*document_pages, "page"));
  if (pages > 0) list.add(counted(pages, document_pages ? "image" : "page"));
}

std::string_view name(jpeg::Model model) { return name_among(model, {"jpeg", "jpeg-best"}); }

std::string description_text(const Description& description, std::uint64_t file_size) {
  std::string text = summary_of(description, file_size) + "\n";
  if (const Format format = recorded_format(description.source); format != Format::pels) {
    text.append("  source: ").append(name(format));
    text += ", " + counted(description.source.size, "byte");
    text += ", SHA-256 " + to_hex(description.source.sha256) + "\n";
  }
  if (description.protection)
    text += "  parity: " + protection_text(*description.protection) + "\n";
  const auto groups = groups_of(description.pages);
  for (std::size_t i = 0; i < description.pages.size(); ++i) {
    const auto jpeg = description.jpeg_pages.find(i);
    text += "  page " + std::to_string(i + 1) + ": " +
            page_text(description.pages[i], groups[i],
                      jpeg == description.jpeg_pages.end() ? nullptr : &jpeg->second) +
            "\n";
  }
  if (const CodedJpeg& jpeg = description.other_jpeg; jpeg.images > 0)
    text += "  coded: " + counted(jpeg.images, "JPEG image") + " of " + jpeg_text(jpeg) + "\n";
  for (const auto& [what, bytes] : description.carried)
    text += "  carried: " + counted(bytes, "byte") + " (" + what + ")\n";
  return text;
}

}  // namespace qcodec
