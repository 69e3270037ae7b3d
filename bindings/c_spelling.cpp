#include <cctype>

#include "bindings/handles.h"

std::string qcodec::c_api::spell_setting(std::string_view setting) {
  if (setting == "output") return "an output";
  if (setting == "repair") return "qcodec_repair";
  if (setting == "pdf_page") return "qcodec_options_set_pdf_pages";
  if (setting == "recursive")
    return "a qcodec_archive function, and to remove it QCODEC_OPTION_RECURSIVE";
  if (setting == "max_memory") setting = "max_page_bytes";
  if (setting == "page") setting = "first_page";
  std::string name = "QCODEC_OPTION_";
  for (const char letter : setting) name += static_cast<char>(std::toupper(letter));
  return name;
}
