#pragma once

// The values of a job's options, from text. Each function throws UsageError, saying what is
// expected.

#include <cstdint>
#include <string_view>

#include "jobs/job.h"
#include "models/raster/raster.h"

namespace qcodec {

unsigned parse_threads(std::string_view text);
std::size_t parse_group(std::string_view text);

// "4096", "500M" or "2GiB". K, M, G and T are powers of 1024.
std::uint64_t parse_bytes(std::string_view text);
std::uint64_t parse_cache_size(std::string_view text);
std::uint64_t parse_pels(std::string_view text);
int parse_percent(std::string_view text);

// "3" or "1,3,5-7", counted from 1.
std::vector<PageRange> parse_pages(std::string_view text);

// The same, or "all", which gives none.
std::vector<PageRange> parse_pdf_pages(std::string_view text);
int parse_dpi(std::string_view text);

// "png" or ".PNG".
const Target* parse_format(std::string_view text);

// "1728x2376", of a bilevel page.
RasterShape parse_size(std::string_view text);

}  // namespace qcodec
