#include "tools/reference/stripes.h"

#include "tools/reference/checksums.h"
#include "tools/reference/models.h"

namespace reference {
namespace {

Int row_size(const Shape& shape) {
  if (shape.largest == 1) return ceil_div(shape.width, 8);
  return shape.largest <= 255 ? shape.width : 2 * shape.width;
}

Bytes to_rows(const Samples& samples, const Shape& shape) {
  Bytes rows(row_size(shape) * shape.height);
  for (Int y = 0; y < shape.height; ++y) {
    const std::span row = std::span(rows).subspan(y * row_size(shape));
    for (Int x = 0; x < shape.width; ++x) {
      const int sample = samples[y * shape.width + x];
      if (shape.largest == 1) {
        row[x / 8] |= sample << (7 - x % 8);
      } else if (shape.largest <= 255) {
        row[x] = sample;
      } else {
        row[2 * x] = sample & 255;
        row[2 * x + 1] = sample >> 8;
      }
    }
  }
  return rows;
}

Samples from_rows(View rows, const Shape& shape) {
  require(std::ssize(rows) == row_size(shape) * shape.height, "a stored stripe has the wrong size");
  Samples samples;
  for (Int y = 0; y < shape.height; ++y) {
    const View row = rows.subspan(y * row_size(shape));
    for (Int x = 0; x < shape.width; ++x) {
      if (shape.largest == 1) {
        samples.push_back((row[x / 8] >> (7 - x % 8)) & 1);
      } else {
        samples.push_back(shape.largest <= 255 ? row[x] : row[2 * x] + 256 * row[2 * x + 1]);
      }
      require(samples.back() <= shape.largest, "a stored sample is out of range");
    }
  }
  require(std::ranges::equal(to_rows(samples, shape), rows),
          "a stored row is not filled with zeros");
  return samples;
}

// The samples that the model sees.
Samples decode_stripe(const Plane& plane, const Stripe& stripe, const Shape& shape) {
  if (stripe.stored) return from_rows(stripe.code, shape);
  switch (plane.model) {
    case Model::seven_pel:
      return decode_7pel(stripe.code, plane.coder, shape);
    case Model::template_pels:
      return decode_template(stripe.code, plane.coder, shape);
    case Model::gray:
      return decode_gray(stripe.code, plane.coder, shape);
    case Model::bilevel_mix:
      return decode_bilevel_mix(stripe.code, plane.matching, shape);
    default:
      return decode_gray_mix(stripe.code, shape);
  }
}

}  // namespace

Image::Image(const Plane& plane, const Shape& shape) : shape_(shape), level_(plane.level) {
  if (shape.pels() > kSizeLimit) fail("a page of over 2^30 pels is too large for this decoder");
  Int top = 0;
  for (const Stripe& stripe : plane.stripes) {
    const Int height = min(plane.stripe_height, shape.height - top);
    Samples samples = decode_stripe(plane, stripe, {shape.width, height, plane.largest_seen});
    for (auto& sample : samples) {
      if (plane.inverted) sample = 1 - sample;
      if (!plane.levels.empty()) sample = plane.levels[sample];
    }
    require(crc32(to_rows(samples, {shape.width, height, shape.largest})) == stripe.pel_checksum,
            "a stripe's pel checksum fails");
    samples_.insert(samples_.end(), samples.begin(), samples.end());
    top += height;
  }
}

}  // namespace reference
