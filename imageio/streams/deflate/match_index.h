#pragma once

#include <optional>

#include "imageio/streams/deflate/hash_chains.h"

namespace qcodec::deflate {

// A match finder that imitates no encoder.
class MatchIndex {
 public:
  explicit MatchIndex(ByteView data) : data_(data), short_chains_(data), long_chains_(data) {}

  // Indexes the window before `position`. After this, the next 16384 may be asked in any order.
  void cover(Position position) {
    short_chains_.cover(position);
    long_chains_.cover(position);
  }

  // Calls `visit(Token)` for ever longer matches, each about the nearest of its length.
  template <typename Visit>
  void for_each_offer(Position position, Position horizon, Visit visit) {
    cover(position);
    MatchSearch search(data_, position, horizon, kMinLength - 1);
    const auto follow = [&](auto walk, int depth, int enough) {
      enough = std::min(enough, search.max_length());
      for (; depth > 0 && walk.distance() < kMaxDistance && search.length() < enough;
           --depth, walk.step()) {
        if (search.consider(walk.distance())) visit(search.best());
      }
    };
    follow(short_chains_.walk(position), kShortDepth, kLongPrefix - 1);
    follow(long_chains_.walk(position), kLongDepth, kMaxLength);
  }

  // Calls `stop(distance)` for the nearest matches of at least `length`, until it returns true.
  // Returns that distance.
  template <typename Stop>
  std::optional<int> find_distance(Position position, int length, Stop stop) {
    cover(position);
    const auto follow = [&](auto walk) -> std::optional<int> {
      for (int depth = 0; depth < kRankDepth && walk.distance() < kMaxDistance;
           ++depth, walk.step()) {
        MatchSearch search(data_, position, position + length, length - 1);
        if (search.consider(walk.distance()) && stop(walk.distance())) return walk.distance();
      }
      return std::nullopt;
    };
    return length < kLongPrefix ? follow(short_chains_.walk(position))
                                : follow(long_chains_.walk(position));
  }

 private:
  static constexpr int kLongPrefix = 6;
  static constexpr int kShortDepth = 32;
  static constexpr int kLongDepth = 32;
  static constexpr int kRankDepth = 1024;

  ByteView data_;
  HashChains<PrefixHash<kMinLength, 16>> short_chains_;
  HashChains<PrefixHash<kLongPrefix, 16>> long_chains_;
};

}  // namespace qcodec::deflate
