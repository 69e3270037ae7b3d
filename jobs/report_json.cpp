#include <nlohmann/json.hpp>
#include <numeric>

#include <algorithm>
#include <span>

#include "imageio/base/printable.h"
#include "jobs/report.h"

namespace qcodec {

namespace {

using Json = nlohmann::ordered_json;

Json texts(const std::vector<std::string>& lines) {
  Json list = Json::array();
  for (const std::string& line : lines) list.push_back(valid_utf8(line));
  return list;
}

Json resolution_json(const Resolution& resolution) {
  Json json;
  json["x"] = Json::array({resolution.x.numerator, resolution.x.denominator});
  json["y"] = Json::array({resolution.y.numerator, resolution.y.denominator});
  json["unit"] = name(resolution.unit);
  return json;
}

void add_plane(Json& json, const PlaneSummary& plane) {
  json["model"] = name(plane.model);
  json["coder"] = name(plane.coder);
  json["matching"] = plane.matching;
  json["levels"] = plane.levels;
  json["stripes"] = plane.stripes;
}

Json page_json(std::size_t index, const PageSummary& page, std::optional<std::size_t> group) {
  const PageInfo& info = page.info;
  Json json;
  json["page"] = index + 1;
  if (info.document_page > 0) json["pdf_page"] = info.document_page;
  json["width"] = info.shape.width;
  json["height"] = info.shape.height;
  json["orientation"] = info.orientation;
  json["resolution"] = info.resolution ? resolution_json(*info.resolution) : Json();
  json["stored"] = info.is_carried() ||
                   std::ranges::all_of(
                       std::span(page.planes).first(info.channels.colours()),
                       [](const PlaneSummary& plane) { return plane.model == ModelId::uniform; });
  if (info.is_carried()) return json;
  json["depth"] = info.shape.depth();
  json["max_sample"] = info.shape.max_sample;
  json["signed"] = info.is_signed;
  json["photometric"] = name(info.photometric);
  json["colour_space"] = name(info.channels.space);
  add_plane(json, page.planes.front());
  for (std::size_t plane = 0; info.channels.is_colour() && plane < page.planes.size(); ++plane) {
    json["planes"][plane]["channel"] = name(info.channels[plane]);
    add_plane(json["planes"][plane], page.planes[plane]);
  }
  if (info.channels.extra) add_plane(json["alpha"], page.planes.back());
  json["group"] = group ? Json(*group + 1) : Json();
  json["coded_bytes"] = page.coded_bytes;
  return json;
}

Json protection_json(const Protection& protection) {
  Json json;
  json["percent"] = int{protection.percent};
  json["sector_bytes"] = kSectorSize;
  json["scattered_sectors"] = protection.scattered_sectors();
  json["consecutive_sectors"] = protection.consecutive_sectors();
  return json;
}

void add_document_pages(Json& json, std::optional<std::uint32_t> count) {
  if (count) json["pdf_page_count"] = *count > 0 ? Json(*count) : Json();
}

Json jpeg_json(const CodedJpeg& jpeg) {
  Json json;
  json["model"] = name(jpeg.model);
  json["bytes"] = jpeg.bytes;
  json["coded_bytes"] = jpeg.coded_bytes;
  return json;
}

void add_description(Json& json, const Description& description) {
  add_document_pages(json, description.document_pages);
  json["promise"] = name(description.source.promise);
  json["stored"] = description.stored;
  Json source;
  if (format_of(description.source).id != Format::pels) {
    source["format"] = format_of(description.source).name;
    source["bytes"] = description.source.size;
    source["sha256"] = to_hex(description.source.sha256);
  }
  json["source"] = std::move(source);
  json["protection"] = description.protection ? protection_json(*description.protection) : Json();
  Json& pages = json["pages"] = Json::array();
  const auto groups = groups_of(description.pages);
  for (std::size_t i = 0; i < groups.size(); ++i)
    pages.push_back(page_json(i, description.pages[i], groups[i]));
  for (const auto& [page, jpeg] : description.jpeg_pages) {
    if (page < pages.size()) pages[page]["jpeg"] = jpeg_json(jpeg);
  }
  if (description.other_jpeg.images > 0) {
    json["jpeg"] = jpeg_json(description.other_jpeg);
    json["jpeg"]["images"] = description.other_jpeg.images;
  }
  for (const auto& [what, bytes] : description.carried)
    json["carried"].push_back({{"reason", what}, {"bytes", bytes}});
}

std::string line(const Json& json) { return json.dump(-1, ' ', /*ensure_ascii=*/true); }

}  // namespace

std::string to_json(const Report& report) {
  Json json;
  json["input"] = distinct_utf8(report.input);
  json["output"] = report.output.empty() ? Json() : Json(distinct_utf8(report.output));
  json["status"] = name(report.outcome);
  json["input_bytes"] = report.input_bytes;
  json["output_bytes"] = report.output_bytes;
  json["page_count"] = report.page_count;
  add_document_pages(json, report.document_pages);
  json["promise"] = report.promise ? Json(name(*report.promise)) : Json();
  json["stored"] = report.stored;
  json["notices"] = texts(report.notices);
  const bool has_source = report.content && report.content->format != "pels";
  json["sha256"] = has_source ? Json(to_hex(report.content->sha256)) : Json();
  if (!report.warnings.empty()) json["warnings"] = texts(report.warnings);
  if (report.outcome == Outcome::salvaged) json["missing"] = texts(report.missing);
  if (report.failure) {
    json["error"] = valid_utf8(report.failure->message);
    json["error_kind"] = name(report.failure->kind);
  }
  if (report.description) add_description(json, *report.description);
  return line(json);
}

std::string summary_json(const Totals& totals, double seconds) {
  Json json;
  json["files"] = std::reduce(totals.files.begin(), totals.files.end());
  json["seconds"] = seconds;
  for (std::size_t i = 0; i < totals.files.size(); ++i)
    json[kOutcomeNames[i].data()] = totals.files[i];
  json["failures"] = totals.failures;
  json["warnings"] = totals.warnings;
  json["notices"] = totals.notices;
  json["passed_over"] = totals.passed_over;
  json["without_manifest"] = totals.without_manifest;
  json["input_bytes"] = totals.input_bytes;
  json["output_bytes"] = totals.output_bytes;
  Json& kinds = json["kinds"] = Json::object();
  for (const auto& [format, kind] : totals.kinds) {
    kinds[valid_utf8(format)] = {
        {"files", kind.files}, {"source_bytes", kind.source_bytes}, {"qci_bytes", kind.qci_bytes}};
  }
  if (totals.may_delete_sources) json["may_delete_sources"] = *totals.may_delete_sources;
  return line({{"summary", json}});
}

std::string to_json(const Description& description) {
  Json json;
  add_description(json, description);
  return line(json);
}

}  // namespace qcodec
