#pragma once

#include "container/byte_stream.h"
#include "container/reader.h"
#include "container/workers.h"
#include "imageio/base/page_source.h"

namespace qcodec {

// False if the .qci holds only pels, which must be converted.
bool can_restore(const Reader& reader);

// Whether the rest is what ImageFile::write_rest made of the source's bytes, and not those bytes.
bool has_recast_rest(const Reader& reader);

// Writes the source back to the empty `output`, as promised, and checks it against its hash.
void restore(const Reader& reader, ByteStore& output, Workers& workers);

// Checks every checksum, decodes everything and checks the hashes. Throws at the first fault.
void verify(const Reader& reader, Workers& workers);

// The same for a .qci that was just written, but comparing with what it was made from.
void verify_source(const Reader& reader, const ByteSource& source, Workers& workers);
void verify_pels(const Reader& reader, const PageSource& pages, Workers& workers);

}  // namespace qcodec
