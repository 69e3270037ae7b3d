#pragma once

#include <algorithm>
#include <string>
#include <string_view>

namespace qcodec {

// How the command line and the cluster job spell a setting.
inline std::string spell_as_flag(std::string_view setting) {
  if (setting == "repair") return "qcodec repair";
  std::string flag = setting == "output" ? "-o" : "--" + std::string(setting);
  std::ranges::replace(flag, '_', '-');
  return flag;
}

}  // namespace qcodec
