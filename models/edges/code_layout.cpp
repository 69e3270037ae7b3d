#include "models/edges/code_layout.h"

#include <algorithm>

#include "codec/fields.h"

namespace qcodec::edges {

namespace {

// Calls `take(is_plain, start, size)` for each part, in the order of the code.
template <typename Take>
void for_each_part(std::size_t coded_size, std::size_t plain_size, Take take) {
  constexpr std::size_t kCodedPart = 512;
  const std::size_t parts = std::max<std::size_t>(divide_up(coded_size, kCodedPart), 1);
  const std::size_t plain_part = divide_up(plain_size, parts);
  const auto take_part = [&](bool is_plain, std::size_t i, std::size_t part, std::size_t size) {
    if (i * part < size) take(is_plain, i * part, std::min(part, size - i * part));
  };
  for (std::size_t i = 0; i < parts; ++i) {
    take_part(true, i, plain_part, plain_size);
    take_part(false, i, kCodedPart, coded_size);
  }
}

}  // namespace

Bytes interleave(ByteView coded, ByteView plain) {
  FieldWriter fields;
  fields.count(plain, SIZE_MAX, "size of the plain bits");
  Bytes code = fields.take();
  code.reserve(code.size() + coded.size() + plain.size());
  for_each_part(coded.size(), plain.size(),
                [&](bool is_plain, std::size_t start, std::size_t size) {
                  append(code, (is_plain ? plain : coded).subspan(start, size));
                });
  return code;
}

CodeStrings separate(ByteView code) {
  CodeStrings strings;
  FieldReader fields(code);
  fields.count(strings.plain, SIZE_MAX, "size of the plain bits");
  strings.coded.resize(fields.rest().size() - strings.plain.size());
  for_each_part(strings.coded.size(), strings.plain.size(),
                [&](bool is_plain, std::size_t start, std::size_t size) {
                  const ByteSpan string = is_plain ? strings.plain : strings.coded;
                  fields.fixed(string.subspan(start, size), "code");
                });
  return strings;
}

}  // namespace qcodec::edges
