#include <charls/charls.h>
#include <jxl/decode_cxx.h>
#include <jxl/encode_cxx.h>
#include <png.h>

#include <algorithm>

#include "codec/error.h"
#include "tools/benchmark/peer_codecs.h"

namespace qcodec {

namespace {

int whole_depth(const RasterShape& shape) {
  if (shape.bilevel()) return 1;
  return shape.wide() ? 16 : 8;
}

JxlPixelFormat jxl_format(const RasterShape& shape, int channels) {
  return {static_cast<std::uint32_t>(channels), shape.wide() ? JXL_TYPE_UINT16 : JXL_TYPE_UINT8,
          JXL_NATIVE_ENDIAN, 0};
}

}  // namespace

// With no setjmp, an error inside libpng ends the benchmark with libpng's own message.
Bytes encode_png(RasterView page) {
  Bytes file;
  png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, nullptr, nullptr, nullptr);
  png_infop info = png_create_info_struct(png);
  const auto write = [](png_structp writer, png_bytep bytes, std::size_t count) {
    append(*static_cast<Bytes*>(png_get_io_ptr(writer)), {bytes, count});
  };
  png_set_write_fn(png, &file, write, [](png_structp) {});
  png_set_IHDR(png, info, page.width, page.height, whole_depth(page), PNG_COLOR_TYPE_GRAY,
               PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
  png_write_info(png, info);
  png_set_swap(png);
  for (int y = 0; y < page.height; ++y) png_write_row(png, page.row(y));
  png_write_end(png, info);
  png_destroy_write_struct(&png, &info);
  return file;
}

void decode_png(ByteView file, RasterSpan page) {
  png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, nullptr, nullptr, nullptr);
  png_infop info = png_create_info_struct(png);
  png_set_read_fn(png, &file, [](png_structp reader, png_bytep bytes, std::size_t count) {
    ByteView& rest = *static_cast<ByteView*>(png_get_io_ptr(reader));
    if (count > rest.size()) png_error(reader, "the file is cut short");
    std::copy_n(rest.begin(), count, bytes);
    rest = rest.subspan(count);
  });
  png_read_info(png, info);
  png_set_swap(png);
  for (int y = 0; y < page.height; ++y) png_read_row(png, page.row(y), nullptr);
  png_destroy_read_struct(&png, &info, nullptr);
}

Bytes encode_jpegls(RasterView page) {
  charls::jpegls_encoder encoder;
  encoder.frame_info({static_cast<std::uint32_t>(page.width),
                      static_cast<std::uint32_t>(page.height), page.depth(), 1});
  Bytes file(encoder.estimated_destination_size() * 5 / 4);  // Noise outgrows the estimate.
  encoder.destination(file);
  file.resize(encoder.encode(page.row(0), page.bytes()));
  return file;
}

void decode_jpegls(ByteView file, RasterSpan page) {
  charls::jpegls_decoder decoder;
  decoder.source(file.data(), file.size()).read_header();
  decoder.decode(page.row(0), page.bytes());
}

Bytes encode_jxl(RasterView page, int channels, int effort) {
  const JxlEncoderPtr encoder = JxlEncoderMake(nullptr);
  JxlBasicInfo info;
  JxlEncoderInitBasicInfo(&info);
  info.xsize = page.width / channels;
  info.ysize = page.height;
  info.bits_per_sample = whole_depth(page);
  info.num_color_channels = channels;
  info.uses_original_profile = JXL_TRUE;
  JxlEncoderSetCodestreamLevel(encoder.get(), page.wide() ? 10 : 5);
  JxlEncoderSetBasicInfo(encoder.get(), &info);
  JxlColorEncoding colour;
  JxlColorEncodingSetToSRGB(&colour, channels == 1 ? JXL_TRUE : JXL_FALSE);
  JxlEncoderSetColorEncoding(encoder.get(), &colour);

  JxlEncoderFrameSettings* const frame = JxlEncoderFrameSettingsCreate(encoder.get(), nullptr);
  JxlEncoderSetFrameLossless(frame, JXL_TRUE);
  JxlEncoderFrameSettingsSetOption(frame, JXL_ENC_FRAME_SETTING_EFFORT, effort);
  const JxlPixelFormat format = jxl_format(page, channels);
  JxlEncoderAddImageFrame(frame, &format, page.row(0), page.bytes());
  JxlEncoderCloseInput(encoder.get());

  Bytes file(2 * page.bytes() + 1024);
  std::uint8_t* next = file.data();
  std::size_t room = file.size();
  if (JxlEncoderProcessOutput(encoder.get(), &next, &room) != JXL_ENC_SUCCESS) {
    throw_damaged("libjxl cannot encode the page");
  }
  file.resize(file.size() - room);
  return file;
}

void decode_jxl(ByteView file, int channels, RasterSpan page) {
  const JxlDecoderPtr decoder = JxlDecoderMake(nullptr);
  JxlDecoderSubscribeEvents(decoder.get(), JXL_DEC_FULL_IMAGE);
  JxlDecoderSetInput(decoder.get(), file.data(), file.size());
  const JxlPixelFormat format = jxl_format(page, channels);
  if (JxlDecoderProcessInput(decoder.get()) != JXL_DEC_NEED_IMAGE_OUT_BUFFER ||
      JxlDecoderSetImageOutBuffer(decoder.get(), &format, page.row(0), page.bytes()) !=
          JXL_DEC_SUCCESS ||
      JxlDecoderProcessInput(decoder.get()) != JXL_DEC_FULL_IMAGE) {
    throw_damaged("libjxl cannot decode the page");
  }
}

}  // namespace qcodec
