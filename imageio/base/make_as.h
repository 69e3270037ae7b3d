#pragma once

#include <memory>

namespace qcodec {

// A constructor as a function, for tables. The table's field decides the arguments.
template <typename Interface, typename Type, typename... Arguments>
std::unique_ptr<Interface> make_as(Arguments... arguments) {
  return std::make_unique<Type>(arguments...);
}

}  // namespace qcodec
