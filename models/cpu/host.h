#pragma once

// The two things that the first three layers ask of the system, both for speed alone. They are
// defined with the other system calls, in imageio/os/host.cpp.

#include <cstddef>

namespace qcodec {

inline constexpr std::size_t kHugePage = std::size_t{2} << 20;

// Asks for huge pages wherever whole ones fit. Mapping small ones as they are first touched can
// take longer than the work done in them, above all in a virtual machine.
void prefer_huge_pages(void* start, std::size_t bytes);

// How many CPUs the process may use. At least 1.
unsigned usable_cpus();

}  // namespace qcodec
