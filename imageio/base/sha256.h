#pragma once

#include <memory>

#include "container/byte_stream.h"
#include "container/source_info.h"

namespace qcodec {

class Sha256Sink final : public ByteSink {
 public:
  Sha256Sink();
  ~Sha256Sink() override;

  void write(ByteView bytes) override;
  Sha256 finish();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

inline Sha256 sha256(const ByteSource& source) {
  Sha256Sink sink;
  source.copy(0, source.size(), sink);
  return sink.finish();
}

}  // namespace qcodec
