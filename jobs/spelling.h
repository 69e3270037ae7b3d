#pragma once

// Messages name a setting as `max_memory`. A front end says what its users call it.

#include <string>
#include <string_view>

#include "codec/error.h"

namespace qcodec {

using Spelling = std::string (*)(std::string_view setting);

std::string spelled(std::string_view text, Spelling spelling);

// Cause, then remedy. A cause may quote a file's name, so only a wrong argument's is respelled.
std::string message_of(const Error& error, Spelling spelling);

}  // namespace qcodec
