#include "tools/benchmark/contender.h"

#include <memory>

#include "container/blank_page.h"
#include "container/reader.h"
#include "container/writer.h"
#include "imageio/base/samples.h"
#include "imageio/streams/jbig2/writer.h"
#include "tools/benchmark/peer_codecs.h"
#include "tools/common/jbig_kit.h"

namespace qcodec {

namespace {

using PageEncoder = std::function<Bytes(RasterView)>;
using PageDecoder = std::function<Raster(ByteView, const RasterShape&)>;

PageDecoder into_new_raster(void (*decode)(ByteView, RasterSpan)) {
  return [decode](ByteView file, const RasterShape& shape) {
    Raster page(shape);
    decode(file, page.span());
    return page;
  };
}

Contender page_by_page(const std::string& name, const std::vector<PageKind>& takes,
                       const PageEncoder& encode, const PageDecoder& decode) {
  Contender contender{name, takes, {}, {}};
  contender.encode = [encode](const Document& document) {
    Coded coded;
    for (const Page& page : document) coded.push_back(encode(page.planes[0].view()));
    return coded;
  };
  if (!decode) return contender;
  contender.decode = [decode](const Coded& coded, const Document& original) {
    Document document(original.size());
    for (std::size_t i = 0; i < document.size(); ++i) {
      document[i].info = original[i].info;
      document[i].planes.push_back(decode(coded[i], original[i].info.shape));
    }
    return document;
  };
  return contender;
}

RasterShape as_samples(const RasterShape& rgb) {
  return {3 * rgb.width, rgb.height, rgb.max_sample};
}

SampleLayout rgb_layout(const RasterShape& shape) {
  return {.bits = shape.wide() ? 16 : 8, .colours = 3, .little_endian = true};
}

Contender jxl_at(int effort) {
  return page_by_page(
      "jxl-e" + std::to_string(effort), {PageKind::gray},
      [effort](RasterView page) { return encode_jxl(page, 1, effort); },
      into_new_raster([](ByteView file, RasterSpan page) { decode_jxl(file, 1, page); }));
}

// libjxl takes each pel's samples together.
Contender colour_jxl_at(int effort) {
  const auto encode = [effort](const Document& document) {
    Coded coded;
    for (const Page& page : document) {
      Raster pels(as_samples(page.info.shape));
      for (int y = 0; y < pels.shape().height; ++y)
        pack_row(page, rgb_layout(page.info.shape), {0, y, page.info.shape.width},
                 pels.span().row(y));
      coded.push_back(encode_jxl(pels.view(), 3, effort));
    }
    return coded;
  };
  const auto decode = [](const Coded& coded, const Document& original) {
    Document document;
    for (std::size_t i = 0; i < coded.size(); ++i) {
      Page& page = document.emplace_back(blank_page(original[i].info, {}));
      Raster pels(as_samples(page.info.shape));
      decode_jxl(coded[i], 3, pels.span());
      for (int y = 0; y < pels.shape().height; ++y)
        unpack_row(pels.view().row(y), rgb_layout(page.info.shape), {0, y, page.info.shape.width},
                   page);
    }
    return document;
  };
  return {"jxl-e" + std::to_string(effort), {PageKind::colour}, encode, decode};
}

// What a gray pel costs on the same pages.
Contender green_alone() {
  Contender contender = qcodec_contender("green-alone", {}, 1);
  contender.takes = {PageKind::colour};
  contender.takes_green_alone = true;
  return contender;
}

}  // namespace

Contender qcodec_contender(const std::string& name, const CodingOptions& options,
                           unsigned threads) {
  const auto workers = std::make_shared<Workers>(threads);
  const auto encode = [=](const Document& document) {
    MemoryStore file;
    Writer writer(file);
    write_pages(document, options, writer, *workers);
    writer.finish({}, *workers);
    Coded coded;
    coded.push_back(file.take());
    return coded;
  };
  const auto decode = [=](const Coded& coded, const Document& /*original*/) {
    const MemorySource file(coded[0]);
    const Reader reader(file, {{}, options.target});
    Document document(reader.page_count());
    workers->for_each(document.size(),
                      [&](std::size_t i) { document[i] = reader.decode_page(i, *workers); });
    return document;
  };
  return {name, {PageKind::bilevel, PageKind::gray, PageKind::colour}, encode, decode};
}

std::vector<Contender> peers() {
  using enum PageKind;
  return {
      page_by_page("jbig", {bilevel}, encode_jbig,
                   [](ByteView file, const RasterShape& /*shape*/) { return decode_jbig(file); }),
      page_by_page("g4", {bilevel}, encode_g4, into_new_raster(decode_g4)),
      page_by_page("pdf-jbig2", {bilevel}, encode_jbig2, nullptr),
      page_by_page("jpegls", {gray}, encode_jpegls, into_new_raster(decode_jpegls)),
      jxl_at(3),
      jxl_at(7),
      green_alone(),
      colour_jxl_at(3),
      colour_jxl_at(7),
      page_by_page("png", {bilevel, gray}, encode_png, into_new_raster(decode_png)),
  };
}

}  // namespace qcodec
