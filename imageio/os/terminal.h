#pragma once

#include <cstddef>
#include <string_view>

namespace qcodec {

enum class StandardStream { output, error };

// False if it fails. Unlike stdio, this waits for a non-blocking stream that is full.
bool write_text(StandardStream stream, std::string_view text);

bool is_terminal(StandardStream stream);
std::size_t terminal_columns(StandardStream stream);

}  // namespace qcodec
