// docs/format/container.md: sections. docs/format/parity.md: finding the index.
#pragma once

#include "tools/reference/conventions.h"

namespace reference {

struct Section {
  int type;
  View payload;
};

struct Index {
  Int offset;  // Of its section.
  View payload;
  bool is_protected;
};

// Leaves out the optional ones.
std::vector<Section> read_sections(View bytes);

Index find_index(View file);

}  // namespace reference
