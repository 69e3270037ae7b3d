#include "models/raster/interleave.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "models/raster/interleave.cpp"
#include <hwy/foreach_target.h>  // Must come before any other header of Highway's.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace qcodec::interleaving::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// Two samples are rare, and go one by one like the last few pels.
template <typename Sample>
void split(const Sample* pels, std::size_t count, std::span<Sample* const> planes) {
  constexpr hn::ScalableTag<Sample> kTag;
  const std::size_t samples = planes.size();
  std::size_t i = 0;
  for (; samples > 2 && i + hn::Lanes(kTag) <= count; i += hn::Lanes(kTag)) {
    hn::Vec<decltype(kTag)> first;
    hn::Vec<decltype(kTag)> second;
    hn::Vec<decltype(kTag)> third;
    if (samples == 3) {
      hn::LoadInterleaved3(kTag, pels + 3 * i, first, second, third);
    } else {
      hn::Vec<decltype(kTag)> fourth;
      hn::LoadInterleaved4(kTag, pels + 4 * i, first, second, third, fourth);
      hn::StoreU(fourth, kTag, planes[3] + i);
    }
    hn::StoreU(first, kTag, planes[0] + i);
    hn::StoreU(second, kTag, planes[1] + i);
    hn::StoreU(third, kTag, planes[2] + i);
  }
  for (; i < count; ++i) {
    for (std::size_t k = 0; k < samples; ++k) planes[k][i] = pels[samples * i + k];
  }
}

template <typename Sample>
void join(std::span<const Sample* const> planes, std::size_t count, Sample* pels) {
  constexpr hn::ScalableTag<Sample> kTag;
  const std::size_t samples = planes.size();
  std::size_t i = 0;
  for (; samples > 2 && i + hn::Lanes(kTag) <= count; i += hn::Lanes(kTag)) {
    const auto first = hn::LoadU(kTag, planes[0] + i);
    const auto second = hn::LoadU(kTag, planes[1] + i);
    const auto third = hn::LoadU(kTag, planes[2] + i);
    if (samples == 3) {
      hn::StoreInterleaved3(first, second, third, kTag, pels + 3 * i);
    } else {
      hn::StoreInterleaved4(first, second, third, hn::LoadU(kTag, planes[3] + i), kTag,
                            pels + 4 * i);
    }
  }
  for (; i < count; ++i) {
    for (std::size_t k = 0; k < samples; ++k) pels[samples * i + k] = planes[k][i];
  }
}

}  // namespace qcodec::interleaving::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace qcodec {

namespace interleaving {

template <typename Sample>
auto* splitter(VectorTarget target) {
  return QCODEC_VECTOR_VERSION(target, split<Sample>);
}

template <typename Sample>
auto* joiner(VectorTarget target) {
  return QCODEC_VECTOR_VERSION(target, join<Sample>);
}

}  // namespace interleaving

template <typename Sample>
void split_pels(const Sample* pels, std::size_t count, std::span<Sample* const> planes,
                VectorTarget target) {
  interleaving::splitter<Sample>(target)(pels, count, planes);
}

template <typename Sample>
void join_pels(std::span<const Sample* const> planes, std::size_t count, Sample* pels,
               VectorTarget target) {
  interleaving::joiner<Sample>(target)(planes, count, pels);
}

template void split_pels(const std::uint8_t*, std::size_t, std::span<std::uint8_t* const>,
                         VectorTarget);
template void split_pels(const std::uint16_t*, std::size_t, std::span<std::uint16_t* const>,
                         VectorTarget);
template void join_pels(std::span<const std::uint8_t* const>, std::size_t, std::uint8_t*,
                        VectorTarget);
template void join_pels(std::span<const std::uint16_t* const>, std::size_t, std::uint16_t*,
                        VectorTarget);

}  // namespace qcodec
#endif
