#pragma once

// What a .qci says of itself.

#include <map>
#include <optional>
#include <vector>

#include "container/reader.h"
#include "imageio/base/inventory.h"
#include "models/jpeg/model.h"

namespace qcodec {

// Streams, added up.
struct CodedJpeg {
  std::size_t images = 0;
  std::uint64_t bytes = 0;  // In the source.
  std::uint64_t coded_bytes = 0;
  jpeg::Model model = jpeg::Model::fast;
};

struct Description {
  SourceInfo source;
  bool stored = false;                  // The source was stored whole.
  std::vector<PageSummary> pages;       // A carried page is held as source bytes.
  std::vector<CarriedBytes> carried{};  // If the source's format keeps count.
  std::optional<Protection> protection{};
  std::map<std::size_t, CodedJpeg> jpeg_pages{};  // Carried pages whose bytes are modelled.
  CodedJpeg other_jpeg{};                         // A PDF's.
  std::optional<std::uint32_t> document_pages{};  // Of a PDF, as its readers count. 0: not known.
};

// Decodes no pels, and does not look into a source that is held whole.
Description describe_contents(const Reader& qci);

}  // namespace qcodec
