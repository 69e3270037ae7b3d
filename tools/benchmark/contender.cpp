#include "tools/benchmark/contender.h"

#include <memory>

#include "container/reader.h"
#include "container/writer.h"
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

Contender page_by_page(const std::string& name, Contender::Takes takes, const PageEncoder& encode,
                       const PageDecoder& decode) {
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

Contender jxl_at(int effort) {
  return page_by_page(
      "jxl-e" + std::to_string(effort), Contender::Takes::gray,
      [effort](RasterView page) { return encode_jxl(page, effort); }, into_new_raster(decode_jxl));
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
  return {name, Contender::Takes::both, encode, decode};
}

std::vector<Contender> peers() {
  using enum Contender::Takes;
  return {
      page_by_page("jbig", bilevel, encode_jbig,
                   [](ByteView file, const RasterShape& /*shape*/) { return decode_jbig(file); }),
      page_by_page("g4", bilevel, encode_g4, into_new_raster(decode_g4)),
      page_by_page("pdf-jbig2", bilevel, encode_jbig2, nullptr),
      page_by_page("jpegls", gray, encode_jpegls, into_new_raster(decode_jpegls)),
      jxl_at(3),
      jxl_at(7),
      page_by_page("png", both, encode_png, into_new_raster(decode_png)),
  };
}

}  // namespace qcodec
