#pragma once

// Compilers turn choices into branches as they see fit. In a coder's inner step nothing can be
// predicted, and one wrong guess costs more than the whole step.

#include <cstdint>

namespace qcodec {

// left < right ? if_less : otherwise
template <typename T>
T select_if_less(std::uint64_t left, std::uint64_t right, T if_less, T otherwise) {
#if defined(__x86_64__)
  asm("cmp %2, %1\n\tcmovb %3, %0" : "+r"(otherwise) : "r"(left), "re"(right), "r"(if_less) : "cc");
  return otherwise;
#else
  return left < right ? if_less : otherwise;
#endif
}

// If `offset` lies beyond a span of `size`, takes it into the next span, of `next_size`, and
// returns one more than `span`. Otherwise returns `span`.
inline std::uint64_t step_over(std::uint64_t& offset, std::uint64_t& size, std::uint64_t next_size,
                               std::uint64_t span) {
#if defined(__x86_64__)
  std::uint64_t beyond;
  std::uint64_t within = offset;  // As an operand, a member would keep its whole object in memory.
  asm("mov %[offset], %[beyond]\n\t"
      "sub %[size], %[beyond]\n\t"
      "cmovae %[beyond], %[offset]\n\t"
      "cmovae %[next_size], %[size]\n\t"
      "sbb $-1, %[span]"
      : [offset] "+&r"(within), [size] "+&r"(size), [beyond] "=&r"(beyond), [span] "+&r"(span)
      : [next_size] "r"(next_size)
      : "cc");
  offset = within;
  return span;
#else
  const bool beyond = offset >= size;
  offset -= beyond ? size : 0;
  size = beyond ? next_size : size;
  return span + beyond;
#endif
}

// Keeps the compiler from merging the work that gives `value` into later work.
template <typename T>
T computed_first(T value) {
  asm("" : "+r"(value));
  return value;
}

// Returns `actual`, but lets the processor run ahead on `guess` while that is still on its way.
inline std::uint32_t confirm(std::uint32_t guess, std::uint32_t actual) {
  std::uint32_t result =
      computed_first(guess);  // Or the compiler would see that it equals `actual`.
  if (guess != actual) [[unlikely]] {
    result = actual;
    asm volatile("");  // Keeps this a branch.
  }
  return result;
}

}  // namespace qcodec
