#pragma once

// All that the project takes from GCC and Clang beyond standard C++. Another compiler needs only
// this file changed.

#include <cstdint>
#include <type_traits>

#define QCODEC_EXPORT [[gnu::visibility("default")]]
#define QCODEC_ALWAYS_INLINE [[gnu::always_inline]]
#define QCODEC_NOINLINE [[gnu::noinline]]
#define QCODEC_FLATTEN [[gnu::flatten]]  // Inlines all that the function calls.

#define QCODEC_PRAGMA(text) _Pragma(#text)
#define QCODEC_UNROLL(times) QCODEC_PRAGMA(GCC unroll times)

// For loops that Clang unrolls unasked. Under sanitizers, GCC would take minutes over them.
#if defined(__clang__) || defined(__SANITIZE_ADDRESS__)
#define QCODEC_UNROLL_FOR_GCC(times)
#else
#define QCODEC_UNROLL_FOR_GCC(times) QCODEC_UNROLL(times)
#endif

#if defined(__x86_64__)
#define QCODEC_CPU_HAS(feature) (__builtin_cpu_supports(feature) != 0)
#define QCODEC_WITH_BIT_INSTRUCTIONS [[gnu::target("bmi,bmi2,lzcnt,popcnt")]]
#endif

// If `source` is known when compiling, and not 0, hides that `vector` is. For GCC on x86 only.
#define QCODEC_HIDE_VECTOR_CONSTANT(vector, source) \
  if (__builtin_constant_p(source) && (source) != 0) asm("" : "+v"(vector))

namespace qcodec {

template <typename T>
constexpr T byte_swap(T value) {
  static_assert(std::is_unsigned_v<T>);
  if constexpr (sizeof value == 8) return __builtin_bswap64(value);
  if constexpr (sizeof value == 4) return __builtin_bswap32(value);
  if constexpr (sizeof value == 2) return __builtin_bswap16(value);
  return value;
}

// Unlike those of <bit>, these spend no test on 0, which they must not be given.
constexpr int leading_zeros(std::uint32_t nonzero) { return __builtin_clz(nonzero); }
constexpr int leading_zeros(std::uint64_t nonzero) { return __builtin_clzll(nonzero); }
constexpr int trailing_zeros(std::uint64_t nonzero) { return __builtin_ctzll(nonzero); }

// Each returns whether the result does not fit.
template <typename T>
bool add_overflows(T left, T right, T& sum) {
  return __builtin_add_overflow(left, right, &sum);
}

template <typename T>
bool multiply_overflows(T left, T right, T& product) {
  return __builtin_mul_overflow(left, right, &product);
}

// GCC takes a function that only prefetches for one that does nothing, unless it is inlined first.
QCODEC_ALWAYS_INLINE inline void prefetch(const void* address) { __builtin_prefetch(address); }
QCODEC_ALWAYS_INLINE inline void prefetch_to_outer_cache(const void* address) {
  __builtin_prefetch(address, 0, 2);
}

// Of the caller's frame. A local variable may lie elsewhere under a sanitizer.
QCODEC_ALWAYS_INLINE inline std::uintptr_t stack_position() {
  return reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0));
}

// A vector that every target has, with the usual operators.
using EightWords = std::uint16_t __attribute__((vector_size(16)));

// The words of the first halves, or of the second, by turns.
QCODEC_ALWAYS_INLINE inline EightWords zip_first_halves(EightWords one, EightWords other) {
  return __builtin_shufflevector(one, other, 0, 8, 1, 9, 2, 10, 3, 11);
}

QCODEC_ALWAYS_INLINE inline EightWords zip_second_halves(EightWords one, EightWords other) {
  return __builtin_shufflevector(one, other, 4, 12, 5, 13, 6, 14, 7, 15);
}

// Compilers turn choices into branches as they see fit. In a coder's inner step nothing can be
// predicted, and one wrong guess costs more than the whole step. Hence what follows.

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

// The same, and keeps that work in its place, in a scalar register.
template <typename T>
QCODEC_ALWAYS_INLINE inline T computed_here(T value) {
  asm volatile("" : "+r"(value));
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
