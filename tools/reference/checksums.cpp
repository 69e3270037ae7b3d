#include "tools/reference/checksums.h"

#include <array>

namespace reference {
namespace {

using Word = std::uint32_t;
using Hash = std::array<Word, 8>;

constexpr Hash kInitialHash = {0x6A09E667, 0xBB67AE85, 0x3C6EF372, 0xA54FF53A,
                               0x510E527F, 0x9B05688C, 0x1F83D9AB, 0x5BE0CD19};

constexpr Word kRoundConstants[64] = {
    0x428A2F98, 0x71374491, 0xB5C0FBCF, 0xE9B5DBA5, 0x3956C25B, 0x59F111F1, 0x923F82A4, 0xAB1C5ED5,
    0xD807AA98, 0x12835B01, 0x243185BE, 0x550C7DC3, 0x72BE5D74, 0x80DEB1FE, 0x9BDC06A7, 0xC19BF174,
    0xE49B69C1, 0xEFBE4786, 0x0FC19DC6, 0x240CA1CC, 0x2DE92C6F, 0x4A7484AA, 0x5CB0A9DC, 0x76F988DA,
    0x983E5152, 0xA831C66D, 0xB00327C8, 0xBF597FC7, 0xC6E00BF3, 0xD5A79147, 0x06CA6351, 0x14292967,
    0x27B70A85, 0x2E1B2138, 0x4D2C6DFC, 0x53380D13, 0x650A7354, 0x766A0ABB, 0x81C2C92E, 0x92722C85,
    0xA2BFE8A1, 0xA81A664B, 0xC24B8B70, 0xC76C51A3, 0xD192E819, 0xD6990624, 0xF40E3585, 0x106AA070,
    0x19A4C116, 0x1E376C08, 0x2748774C, 0x34B0BCB5, 0x391C0CB3, 0x4ED8AA4A, 0x5B9CCA4F, 0x682E6FF3,
    0x748F82EE, 0x78A5636F, 0x84C87814, 0x8CC70208, 0x90BEFFFA, 0xA4506CEB, 0xBEF9A3F7, 0xC67178F2};

void hash_block(Hash& hash, View block) {
  using std::rotr;
  Word w[64] = {};
  for (int i = 0; i < 64; ++i) w[i / 4] = (w[i / 4] << 8) | block[i];
  for (int t = 16; t < 64; ++t) {
    const Word sigma0 = rotr(w[t - 15], 7) ^ rotr(w[t - 15], 18) ^ (w[t - 15] >> 3);
    const Word sigma1 = rotr(w[t - 2], 17) ^ rotr(w[t - 2], 19) ^ (w[t - 2] >> 10);
    w[t] = sigma1 + w[t - 7] + sigma0 + w[t - 16];
  }

  Hash working = hash;
  for (int t = 0; t < 64; ++t) {
    const auto [a, b, c, d, e, f, g, h] = working;
    const Word choice = (e & f) ^ (~e & g);
    const Word majority = (a & b) ^ (a & c) ^ (b & c);
    const Word t1 =
        h + (rotr(e, 6) ^ rotr(e, 11) ^ rotr(e, 25)) + choice + kRoundConstants[t] + w[t];
    const Word t2 = (rotr(a, 2) ^ rotr(a, 13) ^ rotr(a, 22)) + majority;
    working = {t1 + t2, a, b, c, d + t1, e, f, g};
  }
  for (int i = 0; i < 8; ++i) hash[i] += working[i];
}

}  // namespace

std::uint32_t crc32(View bytes) {
  Word crc = 0xFFFFFFFF;
  for (const std::uint8_t byte : bytes) {
    crc ^= byte;
    for (int i = 0; i < 8; ++i) crc = (crc >> 1) ^ ((crc & 1) * 0xEDB88320);
  }
  return ~crc;
}

std::uint32_t adler32(View bytes) {
  Word low = 1;
  Word high = 0;
  for (const std::uint8_t byte : bytes) {
    low = (low + byte) % 65521;
    high = (high + low) % 65521;
  }
  return (high << 16) | low;
}

Bytes sha256(View bytes) {
  const View remainder = bytes.last(bytes.size() % 64);
  Bytes ending(remainder.begin(), remainder.end());
  ending.push_back(0x80);
  while (ending.size() % 64 != 56) ending.push_back(0);
  append_high_first(ending, 8 * bytes.size(), 8);

  Hash hash = kInitialHash;
  for (View part : {bytes, View(ending)}) {
    for (; part.size() >= 64; part = part.subspan(64)) hash_block(hash, part);
  }
  Bytes digest;
  for (const Word word : hash) append_high_first(digest, word, 4);
  return digest;
}

}  // namespace reference
