#include "container/colour/header.h"

#include <algorithm>
#include <cstdint>
#include <vector>

namespace qcodec {

namespace {

std::vector<Channel> list_of(const Channels& channels) {
  std::vector<Channel> list(channels.size());
  for (std::size_t plane = 0; plane < list.size(); ++plane) list[plane] = channels[plane];
  return list;
}

Channels colour_channels_from(const std::vector<Channel>& list) {
  if (list.size() >= 2) {
    const bool has_extra = list.back() <= Channel::unspecified;
    for (Channels channels : {Channels{ColourSpace::rgb}, Channels{ColourSpace::cmyk},
                              Channels::foreign(list.size() - has_extra)}) {
      if (has_extra) channels.extra = list.back();
      if (list_of(channels) == list) return channels;
    }
  }
  throw_damaged("the page's channels do not go together");
}

template <typename Fields>
void transfer(Fields& fields, FieldsOf<Fields, Channels>& channels) {
  std::vector<Channel> list = list_of(channels);
  fields.count(list, kMaxPlanes, "number of channels");
  for (Channel& channel : list)
    fields.number(channel, 0, static_cast<int>(Channel::foreign), "channel");
  if constexpr (Fields::kReading) channels = colour_channels_from(list);
}

// 0, -1, 1, -2 and so on are written as 0, 1, 2, 3.
template <typename Fields>
void transfer_signed(Fields& fields, FieldsOf<Fields, int>& value, int most, const char* name) {
  int folded = value < 0 ? -2 * value - 1 : 2 * value;
  fields.number(folded, 0, std::uint64_t{2} * most, name);
  if constexpr (Fields::kReading) value = folded % 2 == 0 ? folded / 2 : -1 - folded / 2;
}

template <typename Fields>
void transfer(Fields& fields, FieldsOf<Fields, colour::Transform>& transform,
              const PageInfo& info) {
  const std::size_t colours = info.channels.colours();
  fields.count(transform, colours, "number of steps");
  for (std::size_t number = 0; number < transform.size(); ++number) {
    auto& step = transform[number];
    fields.number(step.plane, 0, colours - 1, "a step's plane");
    Bytes levels = write_levels(step.levels);
    fields.sized(levels, "a step's levels");
    if constexpr (Fields::kReading) step.levels = read_levels(levels, info.shape.max_sample);
    for (std::size_t earlier = 0; earlier < number; ++earlier)
      transfer_signed(fields, step.weights[earlier], colour::kMaxWeight, "a step's weight");
    if (step.predicts()) transfer_signed(fields, step.bias, colour::kMaxBias, "a step's bias");
  }
}

template <typename Fields>
void transfer_both(Fields& fields, FieldsOf<Fields, PageHeader>& header) {
  transfer(fields, header.info.channels);
  transfer(fields, header.transform, header.info);
}

}  // namespace

void transfer_colour(FieldWriter& fields, const PageHeader& header) {
  transfer_both(fields, header);
}

void transfer_colour(FieldReader& fields, PageHeader& header) {
  transfer_both(fields, header);
  if (header.info.photometric != Photometric::min_is_black)
    throw_damaged("a colour page has a gray page's photometric");
  if (header.transform.empty()) return;
  for (int plane = 0; plane < static_cast<int>(header.info.channels.colours()); ++plane) {
    if (header.info.shape.bilevel() ||
        std::ranges::count(header.transform, plane, &colour::Step::plane) != 1)
      throw_damaged("the transform does not suit the page");
  }
}

}  // namespace qcodec
