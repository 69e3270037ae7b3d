#include "imageio/jpeg/test_jpegs.h"

#include <algorithm>
#include <bit>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <random>
#include <string>
#include <utility>

// It needs FILE, and does not include that itself.
#include <jpeglib.h>

namespace qcodec::sources {

namespace {

Bytes marked_paper(const JpegRecipe& recipe) {
  Bytes samples(std::size_t{1} * recipe.width * recipe.height * recipe.components, 255);
  std::minstd_rand random(recipe.seed);
  for (int marks = std::min(recipe.width * recipe.height / 200, 1500); marks > 0; --marks) {
    const int left = static_cast<int>(random() % recipe.width);
    const int top = static_cast<int>(random() % recipe.height);
    const int right = std::min<int>(recipe.width, left + 1 + random() % 9);
    const int bottom = std::min<int>(recipe.height, top + 1 + random() % 5);
    for (int c = 0; c < recipe.components; ++c) {
      const std::uint8_t shade = random() % 128;
      for (int y = top; y < bottom; ++y) {
        for (int x = left; x < right; ++x)
          samples[(y * recipe.width + x) * recipe.components + c] = shade;
      }
    }
  }
  return samples;
}

// Every symbol but 0xFF is its own code of eight bits, so the scan is easy to write.
class HandWriter {
 public:
  static constexpr int kAcross = 16;
  static constexpr int kDown = 40;

  explicit HandWriter(const JpegHabits& habits) : habits_(habits), blocks_(kAcross * kDown) {
    std::minstd_rand random(7);
    for (std::array<int, 64>& block : blocks_) {
      block[0] = 60 + static_cast<int>(random() % 2);
      if (random() % 4 != 0) continue;
      for (int n = 0; n < 12; ++n)
        block[1 + random() % (1 + random() % 63)] = static_cast<int>(random() % 9) - 4;
    }
  }

  Bytes write() {
    Bytes table(17);
    table[8] = 255;
    for (int symbol = 0; symbol < 255; ++symbol) table.push_back(symbol);
    const Bytes dc_table = join({{0, 0, 0, 0, 0, 0, 0, 0, 12, 0, 0, 0, 0, 0, 0, 0, 0},
                                 {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}});
    table[0] = 0x10;
    bytes_ =
        join({{0xFF, 0xD8},
              jpeg_segment(0xDB, join({{0}, Bytes(64, 8)})),
              jpeg_segment(0xC4, join({dc_table, table})),
              jpeg_segment(0xDD, Bytes{0, static_cast<std::uint8_t>(habits_.restart_interval)}),
              jpeg_segment(habits_.progressive ? 0xC2 : 0xC0,
                           Bytes{8, 1, 8 * kDown - 256, 0, 8 * kAcross, 1, 1, 0x11, 0})});
    if (habits_.progressive) {
      write_scan(0, 0, 0x00, [&](int i) { put_dc(i); });
      write_scan(1, 63, 0x01, [&](int i) { put_first_ac(i, 1); });
      write_scan(1, 63, 0x10, [&](int i) { put_last_bits(i); });
    } else {
      write_scan(0, 63, 0x00, [&](int i) {
        put_dc(i);
        put_first_ac(i, 0);
        end_run();
      });
    }
    return join({bytes_, {0xFF, 0xD9}});
  }

 private:
  void write_scan(std::uint8_t first, std::uint8_t last, std::uint8_t bits,
                  const std::function<void(int)>& put_block) {
    append(bytes_, jpeg_segment(0xDA, Bytes{1, 1, 0, first, last, bits}));
    const int interval = habits_.restart_interval;
    for (int i = 0, number = habits_.restart_start; i < kAcross * kDown; ++i) {
      if (interval > 0 && i > 0 && i % interval == 0) {
        pad();
        append(bytes_, habits_.before_restart);
        append(bytes_, Bytes{0xFF, static_cast<std::uint8_t>(0xD0 + number % 8)});
        number += habits_.restart_step;
      }
      put_block(i);
    }
    pad();
  }

  void put(int bits, int count) {
    for (int i = count - 1; i >= 0; --i) {
      byte_ = 2 * byte_ + (bits >> i & 1);
      if (byte_ < 256) continue;
      bytes_.push_back(byte_ & 0xFF);
      if (byte_ == 0x1FF) bytes_.push_back(0);
      byte_ = 1;
    }
  }

  void pad() {
    end_run();
    for (int bit = 0; byte_ != 1; ++bit) put(habits_.padding >> bit, 1);
    last_dc_ = 0;
  }

  void put_value(int zeros, int value) {
    const int size = static_cast<int>(std::bit_width<unsigned>(std::abs(value)));
    put(zeros << 4 | size, 8);
    put(value < 0 ? value - 1 : value, size);
  }

  void put_dc(int i) { put_value(0, blocks_[i][0] - std::exchange(last_dc_, blocks_[i][0])); }

  void put_held(std::vector<int>& bits) {
    for (const int bit : bits) put(bit, 1);
    bits.clear();
  }

  void end_run() {
    if (run_ == 0) return;
    const int size = static_cast<int>(std::bit_width<unsigned>(run_)) - 1;
    put(size << 4, 8);
    put(run_, size);
    put_held(held_);
    run_ = 0;
  }

  void lengthen_run() {
    if (++run_ == habits_.longest_run) end_run();
  }

  void put_first_ac(int i, int shift) {
    int zeros = 0;
    for (int k = 1; k < 64; ++k, ++zeros) {
      const int value = blocks_[i][k] / (1 << shift);
      if (value == 0) continue;
      end_run();
      for (; zeros >= 16; zeros -= 16) put(0xF0, 8);
      put_value(std::exchange(zeros, -1), value);
    }
    for (int n = 0; n < habits_.needless_zeros && zeros >= 16; ++n, zeros -= 16) {
      end_run();
      put(0xF0, 8);
    }
    if (zeros > 0) lengthen_run();
  }

  void put_last_bits(int i) {
    int last_new = 0;
    for (int k = 1; k < 64; ++k) last_new = std::abs(blocks_[i][k]) == 1 ? k : last_new;
    int zeros = 0;
    int needless = habits_.needless_zeros;
    std::vector<int> bits;
    for (int k = 1; k < 64; ++k) {
      const int size = std::abs(blocks_[i][k]);
      if (size > 1) {
        bits.push_back(size & 1);
      } else if (size == 1 || (++zeros == 16 && (k < last_new || needless-- > 0))) {
        end_run();
        if (size == 1) put_value(zeros, blocks_[i][k]);
        if (size == 0) put(0xF0, 8);
        put_held(bits);
        zeros = 0;
      }
    }
    if (zeros == 0 && bits.empty()) return;
    held_.insert(held_.end(), bits.begin(), bits.end());
    lengthen_run();
  }

  const JpegHabits& habits_;
  std::vector<std::array<int, 64>> blocks_;  // In zigzag order.
  Bytes bytes_;
  int byte_ = 1;  // Its bits so far, beneath a 1.
  int last_dc_ = 0;
  int run_ = 0;
  std::vector<int> held_;
};

}  // namespace

Bytes write_jpeg(const JpegRecipe& recipe) {
  constexpr J_COLOR_SPACE kSpaces[] = {JCS_GRAYSCALE, JCS_UNKNOWN, JCS_RGB, JCS_CMYK};
  jpeg_compress_struct state{};
  jpeg_error_mgr errors{};
  state.err = jpeg_std_error(&errors);
  jpeg_create_compress(&state);
  unsigned char* buffer = nullptr;
  unsigned long size = 0;
  jpeg_mem_dest(&state, &buffer, &size);
  state.image_width = recipe.width;
  state.image_height = recipe.height;
  state.input_components = recipe.components;
  state.in_color_space = kSpaces[recipe.components - 1];
  jpeg_set_defaults(&state);
  jpeg_set_quality(&state, recipe.quality, FALSE);
  state.comp_info[0].h_samp_factor = recipe.sampling[0];
  state.comp_info[0].v_samp_factor = recipe.sampling[1];
  state.restart_interval = recipe.restart_interval;
  state.optimize_coding = recipe.optimised;
  state.arith_code = recipe.arithmetic;
  if (recipe.dpi > 0) {
    state.density_unit = 1;
    state.X_density = state.Y_density = recipe.dpi;
  }
  if (recipe.progressive) jpeg_simple_progression(&state);
  std::array<jpeg_scan_info, 4> scans{};
  if (recipe.scan_each) {
    for (int c = 0; c < recipe.components; ++c) scans[c] = {1, {c}, 0, 63, 0, 0};
    state.scan_info = scans.data();
    state.num_scans = recipe.components;
  }
  Bytes samples = marked_paper(recipe);
  jpeg_start_compress(&state, TRUE);
  for (int y = 0; y < recipe.height; ++y) {
    JSAMPROW row = &samples[y * recipe.width * recipe.components];
    jpeg_write_scanlines(&state, &row, 1);
  }
  jpeg_finish_compress(&state);
  jpeg_destroy_compress(&state);
  Bytes jpeg(buffer, buffer + size);
  std::free(buffer);
  return jpeg;
}

Bytes show_jpeg(ByteView jpeg) {
  jpeg_decompress_struct state{};
  jpeg_error_mgr errors{};
  state.err = jpeg_std_error(&errors);
  jpeg_create_decompress(&state);
  jpeg_mem_src(&state, jpeg.data(), jpeg.size());
  jpeg_read_header(&state, TRUE);
  jpeg_start_decompress(&state);
  Bytes picture = to_bytes((state.output_components == 1 ? "P5\n" : "P6\n") +
                           std::to_string(state.output_width) + " " +
                           std::to_string(state.output_height) + "\n255\n");
  Bytes samples(state.output_width * state.output_components);
  for (JSAMPROW row = samples.data(); state.output_scanline < state.output_height;) {
    jpeg_read_scanlines(&state, &row, 1);
    append(picture, samples);
  }
  jpeg_destroy_decompress(&state);
  return picture;
}

Bytes write_jpeg_by_hand(const JpegHabits& habits) { return HandWriter(habits).write(); }

std::size_t find_marker(ByteView jpeg, int marker) {
  const Bytes wanted = {0xFF, static_cast<std::uint8_t>(marker)};
  return std::search(jpeg.begin(), jpeg.end(), wanted.begin(), wanted.end()) - jpeg.begin();
}

Bytes with_inserted(Bytes bytes, std::size_t offset, ByteView more) {
  bytes.insert(bytes.begin() + static_cast<std::ptrdiff_t>(offset), more.begin(), more.end());
  return bytes;
}

Bytes jpeg_segment(int marker, ByteView payload) {
  const std::size_t size = payload.size() + 2;
  Bytes segment = {0xFF, static_cast<std::uint8_t>(marker), static_cast<std::uint8_t>(size >> 8),
                   static_cast<std::uint8_t>(size)};
  append(segment, payload);
  return segment;
}

}  // namespace qcodec::sources
