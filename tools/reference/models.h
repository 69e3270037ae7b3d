// The models. Each is handed a coder and a largest sample that docs/format/container.md allows it.
#pragma once

#include "tools/reference/coders.h"
#include "tools/reference/samples.h"

namespace reference {

Samples decode_7pel(View code, Coder coder, const Shape& stripe);
Samples decode_template(View code, Coder coder, const Shape& stripe);
Samples decode_gray(View code, Coder coder, const Shape& stripe);
Samples decode_bilevel_mix(View code, bool matching, const Shape& stripe);
Samples decode_gray_mix(View code, const Shape& stripe);
Bytes decode_bytes(View payload, Coder coder, Int size);

}  // namespace reference
