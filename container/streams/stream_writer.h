#pragma once

#include <cstddef>
#include <deque>
#include <functional>
#include <map>
#include <utility>

#include "container/streams/stream.h"

namespace qcodec {

// Turns streams into sections. A description that is much like an earlier one leans on that.
class StreamWriter final : public StreamSink {
 public:
  StreamWriter(std::function<void(ByteView)> write, bool best)
      : write_(std::move(write)), best_(best) {}

  void begin_stream(const StreamInfo& info, ByteView description) override;
  void add_part(ByteView part) override;

  // Repeats the headers on which much depends, far from their first copies.
  void finish();

 private:
  // A stream that leans on none, so that others may lean on it.
  struct Base {
    std::size_t number;
    Bytes description;
    Bytes section;
  };

  std::function<void(ByteView)> write_;
  bool best_;
  std::size_t count_ = 0;
  std::size_t parts_ = 0;   // Of the latest stream.
  std::deque<Base> bases_;  // The one that was last of use comes first.
  std::map<std::size_t, Bytes> spares_;
  Bytes first_page_;  // The first header, which needs a spare only if a second follows.
};

}  // namespace qcodec
