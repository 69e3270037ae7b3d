#pragma once

namespace qcodec::bilevel_mix {

// The two models of this folder: bilevel-mix and bilevel-mix-2.
enum class Version { v1, v2 };

}  // namespace qcodec::bilevel_mix
