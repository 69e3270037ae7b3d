#include "imageio/base/sha256.h"

// OpenSSL's newer interface would bring in most of the library, and its start-up time.
#define OPENSSL_SUPPRESS_DEPRECATED
#include <openssl/sha.h>

namespace qcodec {

struct Sha256Sink::State : SHA256_CTX {};

Sha256Sink::Sha256Sink() : state_(std::make_unique<State>()) { SHA256_Init(state_.get()); }

Sha256Sink::~Sha256Sink() = default;

void Sha256Sink::write(ByteView bytes) { SHA256_Update(state_.get(), bytes.data(), bytes.size()); }

Sha256 Sha256Sink::finish() {
  Sha256 hash;
  SHA256_Final(hash.data(), state_.get());
  return hash;
}

}  // namespace qcodec
