#pragma once

#include "container/byte_stream.h"
#include "container/reader.h"
#include "container/workers.h"

namespace qcodec {

// False if the .qci holds only pels, from the API or an imported format. Those must be exported.
bool can_restore(const Reader& reader);

// Writes the source back to the empty `output`, as promised, and checks it against its hash.
void restore(const Reader& reader, ByteStore& output, Workers& workers);

// Checks every checksum, decodes everything and checks the hashes. Throws at the first fault.
void verify(const Reader& reader, Workers& workers);

}  // namespace qcodec
