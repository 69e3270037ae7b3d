#pragma once

#include "container/byte_stream.h"
#include "container/reader.h"
#include "container/workers.h"
#include "imageio/base/page_source.h"
#include "imageio/restore/qci_kind.h"

namespace qcodec {

// Writes the source back to the empty `output`, as promised, and checks it against its hash.
void restore(const Reader& reader, ByteStore& output, Workers& workers);

// Checks every checksum, decodes everything and checks the hashes. Throws at the first fault.
void verify(const Reader& reader, Workers& workers);

// The same for a .qci that was just written, but comparing with what it was made from.
void verify_source(const Reader& reader, const ByteSource& source, Workers& workers);
void verify_pels(const Reader& reader, const PageSource& pages, Workers& workers);

}  // namespace qcodec
