#include "tools/reference/container/stripes.h"

#include "tools/reference/checksums.h"

namespace reference {
namespace {

Samples from_rows(View rows, const Shape& shape) {
  require(std::ssize(rows) == row_size(shape) * shape.height, "a raw stripe has the wrong size");
  Samples samples;
  for (Int y = 0; y < shape.height; ++y) {
    const View row = rows.subspan(y * row_size(shape));
    for (Int x = 0; x < shape.width; ++x) {
      if (shape.largest == 1) {
        samples.push_back((row[x / 8] >> (7 - x % 8)) & 1);
      } else {
        samples.push_back(shape.largest <= 255 ? row[x] : row[2 * x] + 256 * row[2 * x + 1]);
      }
      require(samples.back() <= shape.largest, "a raw sample is out of range");
    }
  }
  require(std::ranges::equal(to_rows(samples, shape), rows), "a raw row is not filled with zeros");
  return samples;
}

// The samples that the model sees.
Samples decode_stripe(const Plane& plane, const Stripe& stripe, const Shape& shape,
                      GroupMemory& memory) {
  if (stripe.raw) return from_rows(stripe.code, shape);
  switch (plane.model) {
    case Model::seven_pel:
      return decode_7pel(stripe.code, plane.coder, shape);
    case Model::template_pels:
      return decode_template(stripe.code, plane.coder, shape);
    case Model::edges: {
      CheckedSamples decoded = decode_edges(stripe.code, plane.coder, shape);
      require(decoded.pel_checksum == stripe.pel_checksum, "a stripe's pel checksum fails");
      return std::move(decoded.samples);
    }
    case Model::gray:
      return decode_gray(stripe.code, plane.coder, shape);
    case Model::bilevel_mix:
      return decode_bilevel_mix(stripe.code, plane.matching, shape);
    case Model::bilevel_mix_2:
      return decode_bilevel_mix_2(stripe.code, plane.matching, shape, memory);
    default:  // gray-mix, as no other model has stripes.
      return decode_gray_mix(stripe.code, shape);
  }
}

}  // namespace

Image::Image(const Plane& plane, const Shape& shape, GroupMemory* group)
    : shape_(shape), level_(plane.level) {
  limit_size(shape.pels(), "a page of over 2^30 pels");
  Int top = 0;
  for (const Stripe& stripe : plane.stripes) {
    const Int height = min(plane.stripe_height, shape.height - top);
    GroupMemory empty;
    Samples samples = decode_stripe(plane, stripe, {shape.width, height, plane.largest_seen},
                                    group != nullptr ? *group : empty);
    for (auto& sample : samples) {
      if (plane.inverted) sample = 1 - sample;
      if (!plane.levels.empty()) sample = plane.levels[sample];
    }
    if (plane.model != Model::edges || stripe.raw) {
      require(crc32(to_rows(samples, {shape.width, height, shape.largest})) == stripe.pel_checksum,
              "a stripe's pel checksum fails");
    }
    samples_.insert(samples_.end(), samples.begin(), samples.end());
    top += height;
  }
}

Images PageDecoder::decode(const Page& page) {
  Images images;
  for (const Plane& plane : page.planes) {
    const bool is_member = page.is_member() && images.empty();
    if (is_member && plane.follows == 0) memory_.reset();
    images.emplace_back(plane, page.shape, is_member ? &memory_ : nullptr);
  }
  return images;
}

}  // namespace reference
