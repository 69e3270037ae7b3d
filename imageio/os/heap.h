#pragma once

// Tuning of the C library's heap, which is for a program to change, not a library.

namespace qcodec {

void keep_freed_memory();

// Call this before any other thread allocates.
void share_heap_if_few(unsigned threads);

}  // namespace qcodec
