#include "models/edges/code_layout.h"

#include <algorithm>
#include <numeric>

#include "codec/fields.h"

namespace qcodec::edges {

namespace {

template <typename Fields>
void transfer(Fields& fields, FieldsOf<Fields, std::vector<std::size_t>>& plain_sizes) {
  fields.count(plain_sizes, SIZE_MAX, "number of parts");
  for (auto& size : plain_sizes) fields.number(size, 0, SIZE_MAX, "size of the plain bits");
}

// Moves up to `size` bytes from the front of `from`.
void move_bytes(ByteView& from, std::size_t size, Bytes& to) {
  size = std::min(size, from.size());
  append(to, from.first(size));
  from = from.subspan(size);
}

}  // namespace

Bytes Interleaver::interleave(ByteView coded, ByteView plain) const {
  std::vector<std::size_t> plain_sizes = plain_ends_;
  // A coder may drop bytes when it finishes, and only the last part can be short.
  plain_sizes.resize(std::min(plain_sizes.size(), coded.size() / kCodedPart));
  plain_sizes.push_back(plain.size());
  std::adjacent_difference(plain_sizes.begin(), plain_sizes.end(), plain_sizes.begin());

  FieldWriter fields;
  transfer(fields, plain_sizes);
  Bytes code = fields.take();
  code.reserve(code.size() + coded.size() + plain.size());
  for (const std::size_t size : plain_sizes) {
    move_bytes(plain, size, code);
    move_bytes(coded, kCodedPart, code);
  }
  append(code, coded);
  return code;
}

CodeStrings separate(ByteView code) {
  std::vector<std::size_t> plain_sizes;
  FieldReader fields(code);
  transfer(fields, plain_sizes);

  ByteView rest = fields.rest();
  CodeStrings strings;
  strings.coded.reserve(rest.size());
  for (const std::size_t size : plain_sizes) {
    if (size > rest.size()) throw_damaged("the plain bits exceed the data");
    move_bytes(rest, size, strings.plain);
    move_bytes(rest, Interleaver::kCodedPart, strings.coded);
  }
  append(strings.coded, rest);
  return strings;
}

}  // namespace qcodec::edges
