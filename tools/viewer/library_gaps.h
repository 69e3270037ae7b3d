#pragma once

// What Emscripten 3.1.6's standard library lacks of C++20, as far as the decoder uses it. The
// viewer's build includes this before every source.

#include <algorithm>
#include <bit>
#include <functional>
#include <iterator>
#include <memory>
#include <tuple>
#include <type_traits>
#include <utility>

#ifndef __cpp_lib_bit_cast
namespace std {

template <typename To, typename From>
constexpr To bit_cast(const From& from) noexcept {
  return __builtin_bit_cast(To, from);
}

}  // namespace std
#endif

#ifdef __EMSCRIPTEN__
namespace std {

template <typename Array>
unique_ptr<Array> make_unique_for_overwrite(size_t count) {
  return unique_ptr<Array>(new remove_extent_t<Array>[count]);
}

}  // namespace std

namespace std::ranges {

namespace gaps {

struct Same {
  template <typename T>
  constexpr T&& operator()(T&& value) const {
    return std::forward<T>(value);
  }
};

// `function` of the projections of its arguments.
template <typename Function, typename Projection>
constexpr auto projected(Function& function, Projection& projection) {
  return
      [&](auto&&... values) { return std::invoke(function, std::invoke(projection, values)...); };
}

}  // namespace gaps

#define QCODEC_FORWARD(name)                                       \
  template <typename Range, typename... Rest>                      \
  constexpr auto name(Range&& range, Rest... rest) {               \
    return std::name(std::begin(range), std::end(range), rest...); \
  }
#define QCODEC_WITH_FUNCTION(name)                                                               \
  template <typename Range, typename Function = std::less<>, typename Projection = gaps::Same>   \
  constexpr auto name(Range&& range, Function function = {}, Projection projection = {}) {       \
    return std::name(std::begin(range), std::end(range), gaps::projected(function, projection)); \
  }

QCODEC_FORWARD(binary_search)
QCODEC_FORWARD(copy)
QCODEC_FORWARD(copy_if)
QCODEC_FORWARD(fill)
QCODEC_FORWARD(generate)
QCODEC_FORWARD(move)
QCODEC_FORWARD(replace)
QCODEC_FORWARD(reverse)
QCODEC_WITH_FUNCTION(all_of)
QCODEC_WITH_FUNCTION(any_of)
QCODEC_WITH_FUNCTION(count_if)
QCODEC_WITH_FUNCTION(find_if)
QCODEC_WITH_FUNCTION(find_if_not)
QCODEC_WITH_FUNCTION(is_sorted)
QCODEC_WITH_FUNCTION(max_element)
QCODEC_WITH_FUNCTION(min_element)
QCODEC_WITH_FUNCTION(none_of)
QCODEC_WITH_FUNCTION(partition_point)
QCODEC_WITH_FUNCTION(sort)
QCODEC_WITH_FUNCTION(stable_sort)
#undef QCODEC_FORWARD
#undef QCODEC_WITH_FUNCTION

template <typename Range, typename Value, typename Projection = gaps::Same>
constexpr auto find(Range&& range, const Value& value, Projection projection = {}) {
  return find_if(
      range, [&](const auto& item) { return item == value; }, projection);
}

template <typename Range, typename Value, typename Projection = gaps::Same>
constexpr auto count(Range&& range, const Value& value, Projection projection = {}) {
  return count_if(
      range, [&](const auto& item) { return item == value; }, projection);
}

template <typename Range, typename Value, typename Less = std::less<>,
          typename Projection = gaps::Same>
constexpr auto lower_bound(Range&& range, const Value& value, Less less = {},
                           Projection projection = {}) {
  return std::partition_point(std::begin(range), std::end(range), [&](const auto& item) {
    return less(std::invoke(projection, item), value);
  });
}

template <typename Range, typename Value, typename Less = std::less<>,
          typename Projection = gaps::Same>
constexpr auto upper_bound(Range&& range, const Value& value, Less less = {},
                           Projection projection = {}) {
  return std::partition_point(std::begin(range), std::end(range), [&](const auto& item) {
    return !less(value, std::invoke(projection, item));
  });
}

template <typename Range, typename Less = std::less<>, typename Projection = gaps::Same>
constexpr auto max(Range&& range, Less less = {}, Projection projection = {}) {
  return *max_element(range, less, projection);
}

template <typename Range, typename Less = std::less<>, typename Projection = gaps::Same>
constexpr auto min(Range&& range, Less less = {}, Projection projection = {}) {
  return *min_element(range, less, projection);
}

template <typename Range, typename Output, typename Function>
constexpr auto transform(Range&& range, Output output, Function function) {
  return std::transform(std::begin(range), std::end(range), output, std::ref(function));
}

template <typename First, typename Second, typename Equal = std::equal_to<>,
          typename OfFirst = gaps::Same, typename OfSecond = gaps::Same>
constexpr bool equal(First&& first, Second&& second, Equal same = {}, OfFirst of_first = {},
                     OfSecond of_second = {}) {
  return std::equal(std::begin(first), std::end(first), std::begin(second), std::end(second),
                    [&](const auto& a, const auto& b) {
                      return same(std::invoke(of_first, a), std::invoke(of_second, b));
                    });
}

template <typename First, typename Second>
constexpr auto mismatch(First&& first, Second&& second) {
  struct {
    decltype(std::begin(first)) in1;
    decltype(std::begin(second)) in2;
  } found{};
  std::tie(found.in1, found.in2) =
      std::mismatch(std::begin(first), std::end(first), std::begin(second), std::end(second));
  return found;
}

template <typename Range, typename Iterator>
constexpr void rotate(Range&& range, Iterator middle) {
  std::rotate(std::begin(range), middle, std::end(range));
}

}  // namespace std::ranges
#endif
