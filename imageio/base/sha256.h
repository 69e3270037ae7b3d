#pragma once

#include <memory>

#include "container/byte_stream.h"
#include "container/source_info.h"

struct SHA256state_st;

namespace qcodec {

class Sha256Sink final : public ByteSink {
 public:
  Sha256Sink();
  ~Sha256Sink() override;

  void write(ByteView bytes) override;
  Sha256 finish();

 private:
  std::unique_ptr<SHA256state_st> state_;
};

Sha256 sha256(const ByteSource& source);

}  // namespace qcodec
