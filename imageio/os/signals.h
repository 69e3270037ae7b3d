#pragma once

namespace qcodec {

// Has Ctrl-C and its like remove unfinished outputs, and write `last_words` to standard error,
// before they end the process. It also turns a file size limit into an error like a full disk.
// For a program, not a library, to call before any other thread starts.
void handle_signals(const char* last_words);

}  // namespace qcodec
