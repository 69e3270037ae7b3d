#include "imageio/streams/deflate/test_streams.h"

#define ZLIB_CONST
#include <libdeflate.h>
#include <zlib.h>

#include <algorithm>
#include <random>

namespace qcodec::deflate {

Bytes zlib_stream(ByteView data, const ZlibOptions& options) {
  z_stream zlib{};
  deflateInit2(&zlib, options.level, Z_DEFLATED, options.window_bits, options.memory_level,
               options.strategy);
  Bytes stream(2 * data.size() + 16 * (data.size() / options.piece) + 100);
  zlib.next_out = stream.data();
  zlib.avail_out = stream.size();
  for (std::size_t done = 0; done < data.size(); done += options.piece) {
    zlib.next_in = &data[done];
    zlib.avail_in = std::min(options.piece, data.size() - done);
    ::deflate(&zlib, options.flush);
  }
  if (options.finish) ::deflate(&zlib, Z_FINISH);
  stream.resize(zlib.total_out);
  deflateEnd(&zlib);
  return stream;
}

Bytes libdeflate_stream(ByteView data, int level) {
  libdeflate_compressor* const compressor = libdeflate_alloc_compressor(level);
  Bytes stream(libdeflate_zlib_compress_bound(compressor, data.size()));
  stream.resize(
      libdeflate_zlib_compress(compressor, data.data(), data.size(), stream.data(), stream.size()));
  libdeflate_free_compressor(compressor);
  return stream;
}

Bytes varied_data(std::size_t size) {
  std::mt19937 random(1);
  Bytes data;
  while (data.size() < size) {
    for (int i = 0; i < 6000; ++i) {
      const auto rise = random() % 5;
      data.push_back(rise - random() % 5);
    }
    data.resize(data.size() + random() % 900, 0xFF);
    for (int word = 0; word < 300; ++word) {
      const std::size_t distance = 1 + random() % std::min<std::size_t>(data.size(), 40000);
      for (auto count = random() % 40; count > 0; --count) {
        data.push_back(data[data.size() - distance]);
      }
      data.push_back('a' + random() % 26);
    }
    for (int i = 0; i < 1500; ++i) data.push_back(random());
  }
  data.resize(size);
  return data;
}

}  // namespace qcodec::deflate
