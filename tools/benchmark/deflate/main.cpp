// qcodec-benchmark-deflate IMAGE...: how long it takes to trace and to rebuild zlib's streams of
// the pages, filtered as in a PNG, against the time that zlib takes to write them.

#define ZLIB_CONST
#include <zlib.h>

#include <algorithm>
#include <cstdio>
#include <exception>
#include <stdexcept>
#include <vector>

#include "imageio/streams/deflate/exact.h"
#include "imageio/streams/row_filters.h"
#include "tools/benchmark/stopwatch.h"
#include "tools/common/image_folder.h"

namespace qcodec {

namespace {

struct ZlibSetting {
  const char* name;
  int level;
  int strategy;
};

constexpr ZlibSetting kZlibSettings[] = {{"level 1, Z_RLE", 1, Z_RLE},
                                         {"level 1", 1, Z_DEFAULT_STRATEGY},
                                         {"level 6", 6, Z_DEFAULT_STRATEGY},
                                         {"level 6, Z_FILTERED", 6, Z_FILTERED},
                                         {"level 9", 9, Z_DEFAULT_STRATEGY}};

Bytes filtered_rows(RasterView page) {
  const std::size_t row_bytes = page.data().size() / page.height;
  Bytes data((1 + row_bytes) * page.height);
  RowPair rows(page.wide() ? 2 : 1);
  rows.start(row_bytes);
  for (int y = 0; y < page.height; ++y) {
    std::copy_n(page.row(y), row_bytes, rows.next_row().begin());
    rows.filter(page.bilevel() ? RowFilter::none : rows.suggest().best(),
                ByteSpan(data).subspan(y * (1 + row_bytes)));
  }
  return data;
}

Bytes compress_with_zlib(ByteView data, const ZlibSetting& setting) {
  z_stream zlib{};
  deflateInit2(&zlib, setting.level, Z_DEFLATED, MAX_WBITS, 8, setting.strategy);
  Bytes stream(deflateBound(&zlib, data.size()));
  zlib.next_in = data.data();
  zlib.avail_in = data.size();
  zlib.next_out = stream.data();
  zlib.avail_out = stream.size();
  const int status = ::deflate(&zlib, Z_FINISH);
  stream.resize(zlib.total_out);
  deflateEnd(&zlib);
  if (status != Z_STREAM_END) throw std::runtime_error("zlib failed");
  return stream;
}

void race(const std::vector<Bytes>& pages, const ZlibSetting& setting) {
  double writing = 0;
  double tracing = 0;
  double rebuilding = 0;
  std::size_t corrections = 0;
  for (const Bytes& data : pages) {
    double best[3] = {};
    Bytes stream;
    deflate::Traced traced;
    for (int turn = 0; turn < 3; ++turn) {
      stream = timed(best[0], [&] { return compress_with_zlib(data, setting); });
      traced = timed(best[1], [&] { return deflate::trace(stream, data.size()); });
      if (timed(best[2], [&] { return deflate::rebuild(data, traced.corrections); }) != stream) {
        throw std::runtime_error("a stream did not return");
      }
    }
    writing += best[0];
    tracing += best[1];
    rebuilding += best[2];
    corrections = std::max(corrections, traced.corrections.size());
  }
  std::printf("%-20s trace %.2f, rebuild %.2f of zlib's %.3f s; at most %zu bytes of corrections\n",
              setting.name, tracing / writing, rebuilding / writing, writing, corrections);
}

}  // namespace

}  // namespace qcodec

int main(int argc, char** argv) try {
  if (argc < 2) throw std::runtime_error("name images, or folders of them");
  std::vector<qcodec::Bytes> pages;
  for (int i = 1; i < argc; ++i) {
    for (const auto& image : qcodec::load_images(argv[i])) {
      pages.push_back(qcodec::filtered_rows(image.raster.view()));
    }
  }
  for (const auto& setting : qcodec::kZlibSettings) qcodec::race(pages, setting);
} catch (const std::exception& error) {
  std::fprintf(stderr, "qcodec-benchmark-deflate: %s\n", error.what());
  return 1;
}
