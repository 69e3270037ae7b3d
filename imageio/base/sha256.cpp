#include "imageio/base/sha256.h"

// OpenSSL's newer interface would bring in most of the library, and its start-up time.
#define OPENSSL_SUPPRESS_DEPRECATED
#include <openssl/sha.h>

namespace qcodec {

Sha256Sink::Sha256Sink() : state_(std::make_unique<SHA256_CTX>()) { SHA256_Init(state_.get()); }

Sha256Sink::~Sha256Sink() = default;

void Sha256Sink::write(ByteView bytes) { SHA256_Update(state_.get(), bytes.data(), bytes.size()); }

Sha256 Sha256Sink::finish() {
  Sha256 hash;
  SHA256_Final(hash.data(), state_.get());
  return hash;
}

Sha256 sha256(const ByteSource& source) {
  Sha256Sink sink;
  source.copy(0, source.size(), sink);
  return sink.finish();
}

}  // namespace qcodec
