// The files in models/tables, which the build compiles in.
#pragma once

#include "tools/reference/conventions.h"

namespace reference::tables {

View template_starts();
View edges_starts();
View bilevel_mix();
View bilevel_mix2();
View gray_mix_weights();

}  // namespace reference::tables
