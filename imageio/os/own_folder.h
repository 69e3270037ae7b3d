#pragma once

#include <filesystem>

namespace qcodec {

// The folder of the program or shared library that holds this code. Empty if it cannot be found.
std::filesystem::path own_folder();

}  // namespace qcodec
