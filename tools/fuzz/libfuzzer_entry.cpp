#include "tools/fuzz/targets.h"

#ifndef QCODEC_FUZZ_TARGET
#define QCODEC_FUZZ_TARGET qci
#endif

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  qcodec::fuzz::QCODEC_FUZZ_TARGET({data, size});
  return 0;
}
