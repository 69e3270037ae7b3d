#pragma once

// Draws a page of a PDF with Poppler's program.

#include <chrono>
#include <cstddef>
#include <optional>
#include <string>

#include "container/options.h"
#include "container/page.h"

namespace qcodec {

enum class Tones { colour, gray, bilevel };

struct DrawingRequest {
  int file;          // Open for reading.
  std::size_t page;  // From 0.
  double dpi;
  double pels;  // As many as are expected.
  Tones tones = Tones::colour;
  std::optional<std::chrono::milliseconds> time_limit{};  // By default it grows with the pels.
};

struct Drawing {
  Page page;              // With no more planes and bits than its shades need.
  std::string complaint;  // The first error that the program told of, and went on after.
};

// Throws if the program is missing, fails or hangs.
Drawing draw_with_pdftoppm(const DrawingRequest& request, const Limits& limits);

}  // namespace qcodec
