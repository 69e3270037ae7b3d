#pragma once

#include <filesystem>
#include <fstream>
#include <stdexcept>
#include <string_view>

namespace qcodec::papers {

class Csv {
 public:
  Csv(const std::filesystem::path& path, std::string_view heading) : file_(path) {
    if (!file_) throw std::runtime_error("cannot write " + path.string());
    file_.exceptions(std::ios::failbit | std::ios::badbit);
    row(heading);
  }

  template <typename First, typename... Rest>
  void row(const First& first, const Rest&... rest) {
    file_ << first;
    ((file_ << ',' << rest), ...);
    file_ << std::endl;  // Flushing here lets a full disk be noticed.
  }

 private:
  std::ofstream file_;
};

}  // namespace qcodec::papers
