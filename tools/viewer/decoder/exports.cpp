// What the worker calls. Each call replies once, with JSON that protocol.d.ts describes.

#include <new>
#include <nlohmann/json.hpp>
#include <optional>

#include "codec/compiler.h"
#include "imageio/base/printable.h"
#include "imageio/base/uncodable.h"
#include "imageio/restore/description_text.h"
#include "tools/viewer/decoder/open_file.h"

namespace qcodec::viewer {

namespace {

using Json = nlohmann::json;

std::optional<OpenFile> open_file;  // A worker opens one.

Json to_json(const Contents& contents) {
  Json json;
  json["pages"] = contents.pages;
  json["description"] = contents.description;
  json["sourceStart"] = contents.source_start;
  if (contents.format) json["format"] = name(*contents.format);
  if (contents.promise) json["promise"] = name(*contents.promise);
  return json;
}

Json to_json(const Resolution& resolution) {
  if (resolution.x.denominator == 0 || resolution.y.denominator == 0) return nullptr;
  if (resolution.x.numerator == 0 || resolution.y.numerator == 0) return nullptr;
  constexpr double kUnitsInAMetre[] = {1, 100 / 2.54, 100, 1};
  const double units = kUnitsInAMetre[static_cast<int>(resolution.unit)];
  Json json;
  json["x"] = units * resolution.x.numerator / resolution.x.denominator;
  json["y"] = units * resolution.y.numerator / resolution.y.denominator;
  json["perMetre"] = resolution.unit != ResolutionUnit::none;
  return json;
}

Json to_json(const Picture& picture) {
  constexpr const char* kForms[] = {"rows", "jpegs", "source"};
  const PageInfo& info = picture.info;
  Json json;
  json["form"] = kForms[static_cast<int>(picture.form)];
  json["width"] = info.shape.width;
  json["height"] = info.shape.height;
  json["orientation"] = info.orientation;
  json["resolution"] = info.resolution ? to_json(*info.resolution) : Json();
  json["depth"] = picture.depth;
  json["channels"] = picture.channels;
  json["range"] = info.shape.max_sample;
  json["least"] = info.is_signed ? -(info.shape.max_sample + 1) / 2 : 0;
  json["negative"] = info.photometric == Photometric::min_is_white;
  json["badRows"] = info.bad_rows;
  json["lostRows"] = picture.lost_rows;
  json["doubtfulRows"] = picture.doubtful_rows;
  json["hasHoles"] = picture.has_holes;
  json["notices"] = picture.notices;
  json["places"] = Json::array();
  for (const JpegPiece& piece : picture.jpegs) json["places"].push_back({piece.x, piece.y});
  return json;
}

Json failure(const char* kind, const std::string& cause) {
  Json json;
  json["kind"] = kind;
  json["cause"] = printable(cause);
  return json;
}

template <typename Action>
void answer(Action action) {
  constexpr const char* kKinds[] = {"invalid", "damaged", "unsupported", "limit", "io"};
  constexpr const char* kVerdicts[] = {"mended", "undecided", "beyond repair"};
  Json json;
  try {
    json["result"] = action();
  } catch (const Uncodable& error) {
    json["failure"] =
        failure(error.kind() == ErrorKind::limit ? "limit" : "foreign", error.cause());
  } catch (const Error& error) {
    json["failure"] = failure(kKinds[static_cast<int>(error.kind())], error.cause());
  } catch (const std::bad_alloc&) {
    json["failure"] = failure("limit", "the browser has too little memory");
  }
  if (const std::optional<Damage>& damage = open_file->damage())
    json["damage"] = failure(kVerdicts[static_cast<int>(damage->verdict)], damage->cause);
  reply(json.dump(-1, ' ', false, Json::error_handler_t::replace));
}

}  // namespace

extern "C" {

QCODEC_EXPORT void viewer_open(double size) {
  answer([&] { return to_json(open_file.emplace(static_cast<std::uint64_t>(size)).open()); });
}

// Gives the rows, or each JPEG.
QCODEC_EXPORT void viewer_page(std::size_t number) {
  answer([&] {
    const Picture picture = open_file->page(number);
    if (picture.form == Picture::Form::rows) give(picture.rows);
    for (const JpegPiece& piece : picture.jpegs) give(piece.bytes);
    return to_json(picture);
  });
}

// Gives the source in pieces.
QCODEC_EXPORT void viewer_source() {
  answer([] { return open_file->give_source(); });
}
}

}  // namespace qcodec::viewer
