#include "tools/common/jbig_kit.h"

#include <memory>
#include <string>

#include "codec/error.h"
#include "imageio/os/file.h"

extern "C" {
#include <jbig.h>
}

namespace qcodec {

Bytes encode_jbig(RasterView page) {
  constexpr int kMaxAdaptiveShift = 8;
  Bytes file;
  const auto take = [](unsigned char* start, std::size_t size, void* destination) {
    append(*static_cast<Bytes*>(destination), {start, size});
  };
  auto* plane = const_cast<std::uint8_t*>(page.row(0));  // Only more layers would overwrite it.
  jbg_enc_state state{};
  jbg_enc_init(&state, page.width, page.height, 1, &plane, take, &file);
  jbg_enc_layers(&state, 0);
  jbg_enc_options(&state, JBG_ILEAVE | JBG_SMID, JBG_TPDON | JBG_TPBON | JBG_DPON, 0,
                  kMaxAdaptiveShift, -1);
  jbg_enc_out(&state);
  jbg_enc_free(&state);
  return file;
}

Raster decode_jbig(ByteView file) {
  jbg_dec_state state{};
  jbg_dec_init(&state);
  const std::unique_ptr<jbg_dec_state, void (*)(jbg_dec_state*)> cleanup(&state, jbg_dec_free);
  const int result =
      jbg_dec_in(&state, const_cast<std::uint8_t*>(file.data()), file.size(), nullptr);
  if (result != JBG_EOK) throw_damaged(jbg_strerror(result));
  const RasterShape shape{static_cast<int>(jbg_dec_getwidth(&state)),
                          static_cast<int>(jbg_dec_getheight(&state)), 1};
  return Raster(RasterView(shape, jbg_dec_getimage(&state, 0)));
}

std::vector<Raster> load_ccitt_charts() {
  std::vector<Raster> charts;
  for (int number = 1; number <= 8; ++number) {
    const std::string path = "/usr/share/jbigkit-testdata/ccitt" + std::to_string(number) + ".jbg";
    if (!is_taken(path)) throw Error(ErrorKind::io, path + " is missing; install jbigkit-testdata");
    const FileSource file(path);
    charts.push_back(decode_jbig(file.read(0, file.size())));
  }
  return charts;
}

}  // namespace qcodec
