#include "models/bytes/model.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "codec/binary_coders.h"
#include "codec/error.h"

namespace qcodec {
namespace {

// The payload's first byte.
constexpr std::uint8_t kUncoded = 0;
constexpr std::uint8_t kCoded = 1;

template <BinaryCoder Coder>
class ByteModel {
 public:
  explicit ByteModel(const ByteModelSettings& settings) : settings_(settings), states_(1) {
    states_[kLump].fill(Coder::State::from(Prior{}));
  }

  std::uint8_t code(Coder& coder, std::uint8_t byte) {
    Words& words = states_[state_of_[previous_]];
    const bool in_run = settings_.run_threshold > 0 && run_ == settings_.run_threshold;
    if (in_run && !coder.code(words[kRunWord], byte != previous_)) return previous_;

    unsigned node = 1;
    for (int bit = 7; bit >= 0; --bit) node = 2 * node + coder.code(words[node], byte >> bit & 1);
    byte = static_cast<std::uint8_t>(node);
    observe(byte);
    return byte;
  }

 private:
  // Word 0 says whether a run stops. The others are the nodes of a byte's binary tree.
  using Words = std::array<typename Coder::State, 256>;
  static constexpr int kRunWord = 0;
  static constexpr int kLump = 0;

  void observe(std::uint8_t byte) {
    run_ = std::min(byte == previous_ ? run_ + 1 : 1, settings_.run_threshold);
    previous_ = byte;
    if (state_of_[byte] != kLump || std::ssize(states_) == settings_.max_states) return;
    if (++occurrences_[byte] < settings_.promotion_count) return;
    // What the lump state has learnt is a better start than even odds.
    state_of_[byte] = static_cast<std::uint16_t>(states_.size());
    states_.push_back(states_[kLump]);
  }

  ByteModelSettings settings_;
  std::vector<Words> states_;  // Made on promotion, so that short inputs set up only one.
  std::array<std::uint16_t, 256> state_of_{};
  std::array<int, 256> occurrences_{};
  std::uint8_t previous_ = 0;
  int run_ = 0;
};

template <BinaryCoder Coder, typename Byte>
void code_bytes(Coder& coder, std::span<Byte> data, const ByteModelSettings& settings) {
  while (!data.empty()) {
    const std::size_t size = std::min(data.size(), settings.restart ? settings.restart : SIZE_MAX);
    ByteModel<Coder> model(settings);
    for (Byte& byte : data.first(size)) {
      const std::uint8_t coded = model.code(coder, byte);
      if constexpr (Coder::kDecoding) {
        if (coder.overrun()) throw_damaged("the code string is cut short");
        byte = coded;
      }
    }
    data = data.subspan(size);
  }
}

void check(const ByteModelSettings& settings) {
  if (settings.max_states < 1 || settings.promotion_count < 1 || settings.run_threshold < 0) {
    throw Error(ErrorKind::invalid_argument, "the byte model's settings are out of range");
  }
}

// The code string, if it is shorter than the data.
std::optional<Bytes> shrink(ByteView data, CoderId coder, const ByteModelSettings& settings) {
  Bytes code = with_binary_coder(coder, [&]<typename Pair>(Pair) {
    typename Pair::Encoder encoder;
    code_bytes(encoder, data, settings);
    return encoder.finish();
  });
  if (code.size() >= data.size()) return std::nullopt;
  return code;
}

// Data that is compressed already is the slowest to code, and gains nothing. Slices from all over
// a long input tell that at a fraction of the cost.
bool worth_trying(ByteView data, CoderId coder, const ByteModelSettings& settings) {
  constexpr std::size_t kSlices = 32;
  constexpr std::size_t kSliceSize = 512;
  const std::size_t spacing = data.size() / kSlices;
  if (spacing < 4 * kSliceSize) return true;
  Bytes sample;
  for (std::size_t i = 0; i < kSlices; ++i) append(sample, data.subspan(i * spacing, kSliceSize));
  return shrink(sample, coder, settings).has_value();
}

}  // namespace

Bytes encode_bytes(ByteView data, CoderId coder, const ByteModelSettings& settings) {
  check(settings);
  const auto code =
      worth_trying(data, coder, settings) ? shrink(data, coder, settings) : std::nullopt;
  const ByteView body = code ? ByteView(*code) : data;
  Bytes payload(1 + body.size(), code ? kCoded : kUncoded);
  std::ranges::copy(body, payload.begin() + 1);
  return payload;
}

Bytes decode_bytes(ByteView code, std::size_t size, CoderId coder,
                   const ByteModelSettings& settings) {
  check(settings);
  if (code.empty()) throw_damaged("the coded bytes are missing");
  const ByteView body = code.subspan(1);
  if (code[0] == kUncoded) {
    if (body.size() != size) throw_damaged("the uncoded bytes are not of the stated size");
    return {body.begin(), body.end()};
  }
  if (code[0] != kCoded) throw_damaged("the bytes have an unknown form");
  Bytes data(size);
  with_binary_coder(coder, [&]<typename Pair>(Pair) {
    typename Pair::Decoder decoder(body);
    code_bytes(decoder, ByteSpan(data), settings);
    decoder.finish();
  });
  return data;
}

}  // namespace qcodec
