// Decodes a JPEG's pels through libjpeg. That leaves by longjmp, so nothing here has a destructor.

#include <csetjmp>
#include <cstdio>

// It needs FILE, and does not include that itself.
#include <jpeglib.h>

#include "codec/compiler.h"
#include "imageio/jpeg/libjpeg_interface.h"

namespace qcodec::jpeg {

namespace {

struct Decoding {
  const LibjpegCall* call;
  jpeg_decompress_struct state;
  jpeg_error_mgr errors;
  jpeg_progress_mgr progress;
  std::jmp_buf failure;
};

Decoding& decoding_of(j_common_ptr state) { return *static_cast<Decoding*>(state->client_data); }

[[noreturn]] void fail(Decoding& decoding, const char* message) {
  decoding.call->complain(decoding.call->caller, message);
  std::longjmp(decoding.failure, 1);
}

// libjpeg passes on only the first of its warnings.
void on_warning(j_common_ptr state) {
  char message[JMSG_LENGTH_MAX];
  state->err->format_message(state, message);
  decoding_of(state).call->complain(decoding_of(state).call->caller, message);
}

void on_error(j_common_ptr state) {
  on_warning(state);
  std::longjmp(decoding_of(state).failure, 1);
}

// Each scan of a few bytes may take a pass over the whole image.
void on_progress(j_common_ptr state) {
  constexpr int kMostScans = 500;
  Decoding& decoding = decoding_of(state);
  if (decoding.state.input_scan_number > kMostScans) fail(decoding, "Too many scans");
}

bool read_rows(Decoding& decoding) {
  const LibjpegCall& call = *decoding.call;
  jpeg_decompress_struct& state = decoding.state;
  jpeg_create_decompress(&state);
  state.progress = &decoding.progress;
  jpeg_mem_src(&state, call.bytes, call.size);
  jpeg_read_header(&state, TRUE);
  if (state.image_width != call.width || state.image_height != call.height ||
      state.num_components != call.components) {
    fail(decoding, "The frame is ambiguous");
  }
  jpeg_start_decompress(&state);
  JSAMPARRAY row = state.mem->alloc_sarray(reinterpret_cast<j_common_ptr>(&state), JPOOL_IMAGE,
                                           call.width * call.components, 1);
  for (int y = 0; state.output_scanline < state.output_height; ++y) {
    jpeg_read_scanlines(&state, row, 1);
    if (!call.take_row(call.caller, y, row[0])) return false;
  }
  return true;
}

bool try_to_read_rows(Decoding& decoding) {
  if (setjmp(decoding.failure) != 0) return false;
  return read_rows(decoding);
}

bool decode(const LibjpegCall* call) {
  Decoding decoding{};
  decoding.call = call;
  decoding.state.client_data = &decoding;
  decoding.state.err = jpeg_std_error(&decoding.errors);
  decoding.errors.error_exit = on_error;
  decoding.errors.output_message = on_warning;
  decoding.progress.progress_monitor = on_progress;
  const bool succeeded = try_to_read_rows(decoding);
  jpeg_destroy_decompress(&decoding.state);
  return succeeded;
}

}  // namespace

extern "C" QCODEC_EXPORT const Libjpeg qcodec_libjpeg_plugin_1 = {decode};

}  // namespace qcodec::jpeg
