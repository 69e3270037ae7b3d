// Pages as Netpbm images, by the rules of `qcodec decode` (docs/command-line.md).
#pragma once

#include <ostream>

#include "tools/reference/stripes.h"

namespace reference {

// Packs one row of samples, highest bit first.
class SampleWriter {
 public:
  SampleWriter(std::ostream& out, Int bits) : out_(out), bits_(bits) {}

  void put(Int sample) {
    pending_ = (pending_ << bits_) | sample;
    for (count_ += bits_; count_ >= 8; count_ -= 8) put_byte(pending_ >> (count_ - 8));
    pending_ &= two_to(count_) - 1;
  }

  // Whether the samples so far end within a byte.
  bool needs_padding() const { return count_ > 0; }

  // Fills that byte with zeros, and ORs it with `padding`.
  void finish(int padding) {
    if (needs_padding()) put_byte((pending_ << (8 - count_)) | padding);
  }

 private:
  void put_byte(Int byte) { out_.put(static_cast<char>(byte & 255)); }

  std::ostream& out_;
  Int bits_;
  Int pending_ = 0;
  Int count_ = 0;
};

// Writes a page that has planes as PBM or PGM. If neither can hold it, writes each plane's samples
// as they are, as PGM, and returns what was in the way. Otherwise returns an empty string.
std::string write_page(const Page& page, std::ostream& out);

// Writes the samples as they are.
void write_pbm(const Image& image, std::ostream& out);
void write_pgm(const Image& image, std::ostream& out);

}  // namespace reference
