#include "tools/train/jpeg_files.h"

#include <algorithm>
#include <cstddef>
#include <cstdio>
#include <cstdlib>
#include <memory>
#include <stdexcept>
#include <utility>

// After <cstdio>, which it needs.
#include <jpeglib.h>

namespace qcodec::jpeg::training {
namespace {

jpeg_error_mgr* throwing(jpeg_error_mgr& errors) {
  jpeg_std_error(&errors)->error_exit = [](j_common_ptr info) {
    char message[JMSG_LENGTH_MAX];
    info->err->format_message(info, message);
    throw std::runtime_error(message);
  };
  return &errors;
}

struct Decompressor : jpeg_decompress_struct {
  explicit Decompressor(ByteView file) : jpeg_decompress_struct{} {
    err = throwing(errors);
    jpeg_create_decompress(this);
    jpeg_mem_src(this, file.data(), file.size());
    jpeg_read_header(this, TRUE);
  }
  Decompressor(const Decompressor&) = delete;
  ~Decompressor() { jpeg_destroy_decompress(this); }

  jpeg_error_mgr errors{};
};

}  // namespace

void append_block(BlockPlane& plane, Block block) {
  plane.dc.push_back(std::exchange(block[0], 0));
  const bool flat = block == Block{};
  plane.place.push_back(flat ? BlockPlane::kFlat : plane.busy.size());
  if (!flat) plane.busy.push_back(block);
}

Slab read_slab(ByteView file) {
  Decompressor info(file);
  jvirt_barray_ptr* const arrays = jpeg_read_coefficients(&info);
  const bool alone = info.num_components == 1;  // Then its sampling means nothing.
  Slab slab;
  slab.shape.mcus_across =
      divide_up<int>(info.image_width, 8 * (alone ? 1 : info.max_h_samp_factor));
  slab.shape.mcus_down =
      divide_up<int>(info.image_height, 8 * (alone ? 1 : info.max_v_samp_factor));
  for (int c = 0; c < info.num_components; ++c) {
    const jpeg_component_info& component = info.comp_info[c];
    ComponentShape& shape = slab.shape.components.emplace_back();
    shape.across = alone ? 1 : component.h_samp_factor;
    shape.down = alone ? 1 : component.v_samp_factor;
    std::copy_n(component.quant_table->quantval, 64, shape.quantisers.begin());
    BlockPlane& plane = slab.planes.emplace_back();
    for (int y = 0; y < slab.shape.blocks_down(c); ++y) {
      const JBLOCK* const row = info.mem->access_virt_barray(reinterpret_cast<j_common_ptr>(&info),
                                                             arrays[c], y, 1, FALSE)[0];
      for (int x = 0; x < slab.shape.blocks_across(c); ++x)
        append_block(plane, std::to_array(row[x]));
    }
  }
  return slab;
}

Picture read_picture(ByteView file) {
  Decompressor info(file);
  if (info.jpeg_color_space != JCS_GRAYSCALE && info.jpeg_color_space != JCS_YCbCr) return {};
  info.out_color_space = info.jpeg_color_space;
  jpeg_start_decompress(&info);
  Picture picture{static_cast<int>(info.output_width),
                  static_cast<int>(info.output_height),
                  info.output_components,
                  {}};
  const std::size_t stride = static_cast<std::size_t>(picture.width) * picture.channels;
  picture.samples.resize(stride * picture.height);
  for (int y = 0; y < picture.height; ++y) {
    JSAMPROW row = &picture.samples[y * stride];
    jpeg_read_scanlines(&info, &row, 1);
  }
  return picture;
}

Slab compress(const Picture& picture, const Settings& settings) {
  jpeg_error_mgr errors{};
  jpeg_compress_struct info{};
  info.err = throwing(errors);
  jpeg_create_compress(&info);
  unsigned char* bytes = nullptr;
  unsigned long size = 0;
  jpeg_mem_dest(&info, &bytes, &size);
  info.image_width = picture.width;
  info.image_height = picture.height;
  info.input_components = picture.channels;
  info.in_color_space = picture.channels == 1 ? JCS_GRAYSCALE : JCS_YCbCr;
  jpeg_set_defaults(&info);
  jpeg_set_quality(&info, settings.quality, TRUE);
  for (std::size_t i = 0; i < std::min<std::size_t>(settings.tables.size(), 2); ++i) {
    std::ranges::copy(settings.tables[i], info.quant_tbl_ptrs[i]->quantval);
  }
  info.comp_info[0].h_samp_factor = settings.across;
  info.comp_info[0].v_samp_factor = settings.down;
  jpeg_start_compress(&info, TRUE);
  const std::size_t stride = static_cast<std::size_t>(picture.width) * picture.channels;
  for (int y = 0; y < picture.height; ++y) {
    auto* row = const_cast<JSAMPROW>(&picture.samples[y * stride]);
    jpeg_write_scanlines(&info, &row, 1);
  }
  jpeg_finish_compress(&info);
  jpeg_destroy_compress(&info);
  const std::unique_ptr<unsigned char, void (*)(void*)> owner(bytes, std::free);
  return read_slab({bytes, size});
}

}  // namespace qcodec::jpeg::training
