#include "container/streams/primed_bytes.h"

#include <zstd.h>

#include <algorithm>
#include <memory>
#include <new>

#include "codec/fields.h"
#include "container/streams/usual_segments.h"

namespace qcodec {

namespace {

constexpr std::uint8_t kFrameMagic[] = {0x28, 0xB5, 0x2F, 0xFD};  // It is left out.

Bytes dictionary_with(ByteView known) {
  Bytes dictionary(sizeof kUsualHuffmanSegments + sizeof kOtherUsualSegments + known.size());
  auto next = dictionary.begin();
  for (const ByteView part :
       {ByteView(kUsualHuffmanSegments), ByteView(kOtherUsualSegments), known}) {
    next = std::copy(part.begin(), part.end(), next);
  }
  return dictionary;
}

Bytes frame_of(ByteView bytes, ByteView known, int level) {
  const std::unique_ptr<ZSTD_CCtx, decltype(&ZSTD_freeCCtx)> context(ZSTD_createCCtx(),
                                                                     ZSTD_freeCCtx);
  if (!context) throw std::bad_alloc();
  const Bytes dictionary = dictionary_with(known);
  Bytes frame(ZSTD_compressBound(bytes.size()));
  const std::size_t size =
      ZSTD_compress_usingDict(context.get(), frame.data(), frame.size(), bytes.data(), bytes.size(),
                              dictionary.data(), dictionary.size(), level);
  if (ZSTD_isError(size)) throw std::bad_alloc();  // Nothing else can fail with so much room.
  return {frame.data() + sizeof kFrameMagic, frame.data() + size};
}

}  // namespace

Bytes pack_primed(ByteView bytes, ByteView known, bool best) {
  constexpr std::size_t kLeastToGain = 32;
  constexpr int kLevel = 7;
  constexpr int kBestLevel = 19;
  FieldWriter fields;
  fields.number(bytes.size(), 0, UINT64_MAX, "the size of a record");
  const Bytes frame =
      bytes.size() < kLeastToGain ? Bytes() : frame_of(bytes, known, best ? kBestLevel : kLevel);
  fields.fixed(!frame.empty() && frame.size() < bytes.size() ? frame : bytes, "a record");
  return fields.take();
}

Bytes unpack_primed(ByteView packed, ByteView known, const Limits& limits) {
  constexpr std::uint64_t kMostExpansion = 1 << 15;  // Four bytes can make a block of 128 KiB.
  FieldReader fields(packed);
  std::uint64_t size = 0;
  fields.number(size, 0, kMostExpansion * packed.size(), "the size of a record");
  if (size == fields.rest().size()) return {fields.rest().begin(), fields.rest().end()};
  if (size > limits.max_recipe_bytes()) limits.check_page_bytes(size);

  const std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> context(ZSTD_createDCtx(),
                                                                     ZSTD_freeDCtx);
  if (!context) throw std::bad_alloc();
  Bytes frame(sizeof kFrameMagic + fields.rest().size());
  std::ranges::copy(kFrameMagic, frame.begin());
  std::ranges::copy(fields.rest(), frame.begin() + sizeof kFrameMagic);
  const Bytes dictionary = dictionary_with(known);
  if (ZSTD_getFrameContentSize(frame.data(), frame.size()) == size &&
      ZSTD_findFrameCompressedSize(frame.data(), frame.size()) == frame.size()) {
    Bytes bytes(size);
    if (ZSTD_decompress_usingDict(context.get(), bytes.data(), size, frame.data(), frame.size(),
                                  dictionary.data(), dictionary.size()) == size) {
      return bytes;
    }
  }
  throw_damaged("a Zstandard frame is broken");
}

}  // namespace qcodec
