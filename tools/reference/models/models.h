// The models. Each is handed a coder and a largest sample that docs/format/container.md allows it.
#pragma once

#include <memory>

#include "tools/reference/coders/coders.h"
#include "tools/reference/samples.h"

namespace reference {

namespace bilevel_mix {
struct Memory;
}

// What passes from page to page of a group. Null stands for an empty memory.
using GroupMemory = std::shared_ptr<bilevel_mix::Memory>;

struct CheckedSamples {
  Samples samples;
  Int pel_checksum;
};

Samples decode_7pel(View code, Coder coder, const Shape& stripe);
Samples decode_template(View code, Coder coder, const Shape& stripe);
CheckedSamples decode_edges(View code, Coder coder, const Shape& stripe);
Samples decode_gray(View code, Coder coder, const Shape& stripe);
Samples decode_bilevel_mix(View code, bool matching, const Shape& stripe);
Samples decode_bilevel_mix_2(View code, bool matching, const Shape& stripe, GroupMemory& memory);
Samples decode_gray_mix(View code, const Shape& stripe);
Bytes decode_bytes(View payload, Coder coder, Int size);

}  // namespace reference
