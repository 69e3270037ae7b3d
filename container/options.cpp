#include "container/options.h"

#include <string>

#include "codec/error.h"
#include "container/model_table.h"

namespace qcodec {

namespace {

// RasterShape's own sums wrap round where std::size_t has 32 bits, as in a browser.
std::uint64_t bytes_of(const RasterShape& shape) {
  return std::uint64_t{shape.row_bytes()} * shape.height;
}

}  // namespace

void Limits::check_page_bytes(std::uint64_t bytes) const {
  if (bytes > max_page_bytes) {
    throw Error(ErrorKind::limit,
                "a page needs " + std::to_string(bytes) + " bytes, over the limit of " +
                    std::to_string(max_page_bytes),
                "raise `max_memory`");
  }
}

void Limits::check_page(const RasterShape& shape, std::size_t planes) const {
  check_page_bytes(planes * bytes_of(shape));
}

void Limits::check_pages(std::uint64_t pages) const {
  if (pages > max_pages) {
    throw Error(ErrorKind::limit, "more pages than the limit of " + std::to_string(max_pages),
                "split the file");
  }
}

void Limits::check_pels_together(std::uint64_t so_far, std::uint64_t more) const {
  if (so_far > max_pels || more > max_pels - so_far) {
    throw Error(ErrorKind::limit,
                "the file has more pels than the limit of " + std::to_string(max_pels),
                "raise `max_pels`");
  }
}

void Limits::check_pels(std::size_t pages,
                        const std::function<RasterShape(std::size_t)>& shape_of) const {
  constexpr int kMostPelsInByte = 8;
  if (max_page_bytes == 0 || pages <= max_pels / kMostPelsInByte / max_page_bytes)
    return;  // They cannot have so many.
  std::uint64_t pels = 0;
  for (std::size_t page = 0; page < pages; ++page) {
    RasterShape shape;
    try {
      shape = shape_of(page);
    } catch (const Error& error) {
      if (error.kind() == ErrorKind::io) throw;
    }
    if (bytes_of(shape) > max_page_bytes) continue;
    check_pels_together(pels, shape.pels());
    pels += shape.pels();
  }
}

void CodingOptions::validate() const {
  if (best && (model || coder)) {
    throw Error(ErrorKind::invalid_argument, "`best` chooses its own model and coder",
                "drop `model` and `coder`, or `best`");
  }
  if (group < 1 || group > kMaxGroupOption) {
    throw Error(ErrorKind::invalid_argument,
                "`group` takes 1 to " + std::to_string(kMaxGroupOption) + " pages");
  }
  if (model) parse_model(name(*model));
  if (coder) parse_coder(name(*coder));
  if (model && coder) check_requested_pair(*model, *coder);
}

ModelId parse_model(std::string_view text) {
  std::string list;
  for (const ModelId model :
       {ModelId::edges, ModelId::seven_pel, ModelId::template16, ModelId::gray, ModelId::bytes}) {
    if (name(model) == text) return model;
    list.append(list.empty() ? "" : ", ").append(name(model));
  }
  throw Error(ErrorKind::invalid_argument, "no model is called '" + std::string(text) + "'",
              "use one of " + list);
}

CoderId parse_coder(std::string_view text) {
  for (const CoderId coder : coders_of(ModelId::gray)) {
    if (name(coder) == text) return coder;
  }
  throw Error(ErrorKind::invalid_argument, "no coder is called '" + std::string(text) + "'",
              "use one of " + coder_list(ModelId::gray));
}

}  // namespace qcodec
