#pragma once

namespace qcodec::cli {

// Has Ctrl-C and its like remove unfinished outputs before they end the process, and turns a file
// size limit into an error like a full disk. To be called before any other thread starts.
void handle_signals(bool erase_progress_bar);

}  // namespace qcodec::cli
