#include "container/packed_bytes.h"

#include <zstd.h>

#include <algorithm>
#include <memory>
#include <new>

#include "codec/fields.h"
#include "container/model_table.h"
#include "models/bytes/model.h"

namespace qcodec {

namespace {

// Stands in a coder's place, well clear of their numbers.
constexpr CoderId kZstd{127};

// The `bytes` model wins on short metadata, but is fifty times slower. In between, both are tried.
constexpr std::size_t kLeastForZstd = 1 << 12;
constexpr std::size_t kMostForModel = 1 << 14;

struct PackedHeader {
  std::uint64_t size = 0;
  CoderId coder = CoderId::none;
};

template <typename Fields>
void transfer(Fields& fields, FieldsOf<Fields, PackedHeader>& header, std::uint64_t max_size) {
  fields.number(header.size, 0, max_size, "size of packed bytes");
  fields.number(header.coder, 0, UINT8_MAX, "coder");
}

PackedHeader header_of(ByteView packed) {
  FieldReader fields(packed);
  PackedHeader header;
  transfer(fields, header, UINT64_MAX);
  return header;
}

Bytes compress(ByteView bytes, int level) {
  Bytes frame(ZSTD_compressBound(bytes.size()));
  const std::size_t size =
      ZSTD_compress(frame.data(), frame.size(), bytes.data(), bytes.size(), level);
  if (ZSTD_isError(size)) throw std::bad_alloc();  // Nothing else can fail with so much room.
  frame.resize(size);
  return frame;
}

Bytes decompress(ByteView frame, std::uint64_t size) {
  if (ZSTD_getFrameContentSize(frame.data(), frame.size()) == size &&
      ZSTD_findFrameCompressedSize(frame.data(), frame.size()) == frame.size()) {
    Bytes bytes(size);
    if (ZSTD_decompress(bytes.data(), size, frame.data(), frame.size()) == size) return bytes;
  }
  throw_damaged("a Zstandard frame is broken");
}

// Given a whole frame at once, libzstd would drop the blocks before a broken one.
Bytes decompress_sound_blocks(ByteView frame, std::uint64_t size) {
  constexpr std::size_t kStep = 1 << 10;
  const std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> context(ZSTD_createDCtx(),
                                                                     ZSTD_freeDCtx);
  if (!context) throw std::bad_alloc();
  if (ZSTD_getFrameContentSize(frame.data(), frame.size()) != size) return {};
  Bytes bytes(size);
  ZSTD_outBuffer output{bytes.data(), bytes.size(), 0};
  for (ZSTD_inBuffer input{frame.data(), 0, 0}; input.pos < frame.size() && output.pos < size;) {
    input.size = std::min(frame.size(), input.pos + kStep);
    const std::size_t wanted = ZSTD_decompressStream(context.get(), &output, &input);
    if (wanted == 0 || ZSTD_isError(wanted)) break;
  }
  bytes.resize(output.pos);
  return bytes;
}

Bytes pack_with(CoderId coder, ByteView bytes, int zstd_level) {
  FieldWriter fields;
  transfer(fields, {bytes.size(), coder}, UINT64_MAX);
  fields.fixed(coder == kZstd ? compress(bytes, zstd_level) : encode_bytes(bytes, coder), "code");
  return fields.take();
}

}  // namespace

Bytes pack_bytes(ByteView bytes, const Packing& packing) {
  const auto by_model = [&] {
    return pack_with(packing.coder.value_or(kDefaultByteCoder), bytes, 0);
  };
  if (packing.coder || bytes.size() < kLeastForZstd) return by_model();
  Bytes packed = pack_with(kZstd, bytes, packing.zstd_level);
  if (bytes.size() > kMostForModel) return packed;
  Bytes rival = by_model();
  return rival.size() <= packed.size() ? rival : packed;
}

Bytes unpack_bytes(ByteView packed, std::uint64_t max_size) {
  FieldReader fields(packed);
  PackedHeader header;
  transfer(fields, header, max_size);
  if (header.coder == kZstd) return decompress(fields.rest(), header.size);
  check_recorded_pair(ModelId::bytes, header.coder);
  return decode_bytes(fields.rest(), header.size, header.coder);
}

Bytes unpack_what_is_left(ByteView packed, std::uint64_t max_size) {
  try {
    FieldReader fields(packed);
    PackedHeader header;
    transfer(fields, header, max_size);
    if (header.coder == kZstd) return decompress_sound_blocks(fields.rest(), header.size);
    return unpack_bytes(packed, max_size);
  } catch (const Error&) {
    return {};
  }
}

std::uint64_t unpacked_size(ByteView packed) { return header_of(packed).size; }

FormatVersion version_of_packed(ByteView packed) {
  return header_of(packed).coder == kZstd ? FormatVersion::release2 : FormatVersion::release1;
}

}  // namespace qcodec
